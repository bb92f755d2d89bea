import pytest
from pydantic import ValidationError

from tests.support.fire import Fire
from tests.support.people import ANA, BEN, CYR, E1
from wire.refusal import Refusal

HAZMAT = {"travel_minutes": 2, "decon_minutes": 4}


def gauge(fire, second, **reading):
    return fire.order(second, "gauge", member="1", **reading)


def test_a_recorded_change_is_a_new_cylinder_and_its_rating_lasts():
    fire = Fire().tap(0, "in", ANA).tap(600, "out", ANA)
    fire.order(620, "change_cylinder", member="1", cylinder=45).tap(660, "in", ANA)
    assert fire.due("1") == 660 + 1440
    assert fire.tap(760, "out", ANA).tap(800, "in", ANA).due("1") == 800 + 1340


def test_a_change_recorded_while_inside_restarts_nothing():
    fire = Fire().tap(0, "in", ANA).order(500, "change_cylinder", member="1", cylinder=60)
    assert (fire.due("1"), "clock runs on" in fire.caution) == (960, True)
    assert fire.tap(600, "out", ANA).tap(610, "in", ANA).due("1") == 970


def test_a_change_counts_once_a_late_exit_shows_that_they_were_outside():
    fire = Fire().tap(0, "in", ANA).order(620, "change_cylinder", member="1").tap(660, "in", ANA)
    assert fire.tap(600, "out", ANA, door="C", arrives=700).due("1") == 660 + 960


def test_a_smaller_cylinder_found_on_someone_inside_shortens_their_time():
    assert (
        Fire().tap(0, "in", CYR).order(9, "change_cylinder", member="3", cylinder=30).due("3")
        == 960
    )


def test_a_zone_takes_travel_and_decon_off_each_cylinder():
    standing = Fire(zones={"hazmat group": HAZMAT})
    for_today = Fire().order(0, "set_zone", name="Hazmat Group", reason="Chlorine", **HAZMAT)
    for fire in (standing, for_today):
        fire.order(0, "assign", unit="E1", to="Hazmat Group").tap(0, "in", ANA, CYR)
        assert (fire.due("1"), fire.due("3")) == (600, 1080)


def test_moving_into_a_zone_shortens_and_moving_out_gives_nothing_back():
    fire = Fire(zones={"Lab": {"minutes": 10}}).tap(0, "in", ANA)
    assert fire.order(60, "assign", unit="E1", to="Lab").due("1") == 600
    assert fire.order(70, "move_member", member="1", unit="T2").due("1") == 600
    assert fire.tap(100, "out", ANA).tap(110, "in", ANA).due("1") == 610


def test_a_limit_already_used_up_makes_them_overdue_now_and_not_yet_missing():
    fire = Fire().tap(0, "in", ANA).order(700, "set_limit", unit="E1", minutes=5, reason="Heat")
    assert fire.until(900).history("overdue", "missing") == [
        ("overdue", "1", 700, None),
        ("missing", "1", 820, None),
    ]


def test_a_longer_limit_is_for_that_crew_and_that_job():
    fire = Fire().order(0, "assign", unit="E1", to="Salvage Group").tap(0, "in", ANA, BEN)
    fire.order(100, "set_limit", unit="E1", minutes=40, reason="Clear air")
    assert fire.due("1") == 2400
    assert fire.order(200, "move_member", member="2", unit="T2").due("2") == 960
    assert fire.order(210, "move_member", member="2", unit="E1").due("2") == 960
    assert fire.order(300, "assign", unit="E1", to="Division 2").due("1") == 960


def test_a_limit_can_be_taken_off():
    fire = (
        Fire().order(0, "open_incident").order(0, "set_limit", unit="E1", minutes=5, reason="Heat")
    )
    assert fire.tap(0, "in", ANA).due("1") == 300
    assert fire.order(9, "set_limit", unit="E1", reason="Cooler").due("1") == 960


# The planned rate is 67 % of the cylinder in 960 s, so 33.5 % above the alarm lasts 480 s.
@pytest.mark.parametrize(
    "reading", [{"psi": 2992.5}, {"bar": 199.5}, {"psi": 1995, "full": 3000}], ids=str
)
def test_a_reading_brings_the_deadline_forward_and_nothing_puts_it_back(reading):
    fire = gauge(Fire().tap(0, "in", ANA), 100, **reading)
    assert fire.due("1") == 580
    gauge(fire, 200, psi=3000, full=3000).order(210, "set_limit", unit="E1", minutes=60, reason="?")
    assert fire.due("1") == 580
    assert fire.tap(300, "out", ANA).tap(350, "in", ANA).due("1") == 630


def test_a_good_reading_gives_no_more_time():
    assert gauge(Fire().tap(0, "in", ANA), 600, psi=4400).due("1") == 960


def test_two_readings_give_the_members_own_rate():
    fire = gauge(Fire().order(0, "open_incident"), 0, bar=300).tap(50, "in", ANA)
    assert gauge(fire, 250, bar=233).due("1") == 650  # 67 bar in 200 s, and 134 to the alarm


def test_a_short_cylinder_read_at_the_door_counts_from_entry():
    fire = gauge(Fire().order(0, "open_incident"), 0, bar=199.5)
    assert fire.tap(600, "in", ANA).due("1") == 1080


def test_a_reading_on_the_way_out_is_not_held_against_the_next_cylinder():
    fire = gauge(Fire().tap(0, "in", ANA).tap(700, "out", ANA), 710, psi=1600)
    fire.tap(2000, "in", ANA)
    assert (fire.due("1"), fire.member("1")["gauge"]) == (2960, None)


def test_travel_and_decon_raise_the_turn_back_pressure():
    fire = Fire(zones={"Lab": HAZMAT}).order(0, "assign", unit="E1", to="Lab").tap(0, "in", ANA)
    assert gauge(fire, 10, bar=290).member("1")["gauge"]["turn_back"] == 174  # 99 + 201 * 6 / 16


def test_a_cylinders_full_pressure_is_remembered_in_either_unit():
    fire = gauge(Fire().tap(0, "in", ANA), 1, psi=2216, full=2216)
    assert gauge(fire, 2, bar=150).member("1")["gauge"]["turn_back"] == 76


def test_an_impossible_reading_is_refused():
    fire = Fire().tap(0, "in", ANA)
    with pytest.raises(Refusal, match="more than a full cylinder"):
        gauge(fire, 1, bar=450)
    with pytest.raises(ValidationError, match="either psi or bar"):
        gauge(fire, 1)
    with pytest.raises(ValidationError, match="in bar, the allowed range is 100 to 415"):
        gauge(fire, 1, bar=200, full=4500)


def test_going_back_in_without_rest_is_a_warning_and_the_rest_starts_again():
    fire = Fire().tap(0, "check-in", E1).tap(0, "in", CYR).tap(100, "out", CYR)
    fire.tap(110, "rehab", CYR).tap(1309, "in", CYR).tap(1320, "out", CYR).tap(
        1400, "rehab", CYR
    ).until(3000)
    assert [alert[2:] for alert in fire.history("rehab_due")] == [
        *((100, 1309), (1309, 1320), (1320, 2600))
    ]
    assert [alert for alert in fire.history() if alert[0] == "rehab_due"] == [
        ("rehab_due", "3", 1309, 1320)
    ]


def test_a_full_rest_starts_the_count_of_cylinders_again():
    fire = Fire().tap(0, "in", ANA).tap(100, "out", ANA).tap(110, "rehab", E1)
    assert fire.tap(1310, "in", ANA).tap(1400, "out", ANA).history("rehab_due") == []


def test_rest_outside_rehab_does_not_count():
    fire = Fire().tap(0, "in", CYR).tap(100, "out", CYR).tap(110, "rehab", CYR)
    assert ("rehab_due", "3") in fire.tap(200, "staging", CYR).until(9999).holding


def test_someone_held_unfit_stays_in_rehab_when_their_crew_goes_back_to_work():
    fire = Fire().tap(0, "rehab", E1).order(10, "hold_unfit", member="2", reason="Pulse")
    fire.order(20, "assign", unit="E1", to="Division 1").tap(30, "staging", BEN)
    assert [fire.member(m)["place"] for m in "12"] == ["Division 1", "Rehab"]


def test_a_reading_on_the_way_back_in_counts_however_soon_after_the_exit():
    fire = gauge(Fire().tap(0, "in", ANA).tap(300, "out", ANA), 470, bar=199.5)
    assert fire.tap(490, "in", ANA).due("1") == 970


def test_adding_decon_time_shortens_whatever_went_before():
    fire = Fire().order(0, "assign", unit="E1", to="Lab").tap(0, "in", ANA)
    fire.order(5, "change_cylinder", member="1", cylinder=60)
    fire.order(6, "set_limit", unit="E1", minutes=15, reason="Heat")
    assert fire.order(9, "set_zone", name="Lab", reason="Gas", **HAZMAT).due("1") == 600
    with pytest.raises(Refusal, match="no time to work"):
        fire.order(10, "set_zone", name="Lab", reason="Gas", decon_minutes=32)
