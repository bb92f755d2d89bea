import pytest

from hub.accountability.policy import Policy
from tests.support.fire import Fire, seconds
from tests.support.people import ANA, BEN, ELI
from wire.refusal import Refusal

HOUR, WEEK = 3600, 7 * 86_400


def closed_fire():
    return Fire().order(0, "open_incident").order(600, "close_incident")


def test_a_tap_opens_an_incident_and_an_officer_may_then_name_it():
    fire = Fire().tap(10, "in", ANA).order(20, "open_incident", name="Elm Street")
    assert (fire.scene.incident.id, fire.scene.incident.name) == (1, "Elm Street")
    with pytest.raises(Refusal, match="Elm Street is already open"):
        fire.order(30, "open_incident", name="Oak Street")


def test_an_incident_cannot_close_with_someone_inside():
    fire = Fire().tap(10, "in", ANA)
    with pytest.raises(Refusal, match="inside: Ana Marsh"):
        fire.order(20, "close_incident", reason="All out")
    fire.tap(30, "out", ANA).order(40, "close_incident")
    assert (fire.scene.incident, fire.scene.members) == (None, {})
    assert fire.tap(50, "in", BEN).scene.incident.id == 2


def test_a_door_that_was_up_before_the_hub_counts():
    fire = Fire().order(2 * HOUR, "open_incident").tap(60, "in", ANA, arrives=2 * HOUR + 5)
    assert (fire.due("1"), seconds(fire.scene.incident.opened_at)) == (1020, 60)


@pytest.mark.parametrize("today", [True, False])
@pytest.mark.parametrize("second", [300, 900], ids=["during", "after"])
def test_last_weeks_backlog_puts_nobody_on_the_board(today, second):
    fire = closed_fire()
    if today:
        fire.order(WEEK, "open_incident")
    fire.tap(second, "in", ANA, arrives=WEEK + 5)
    assert (fire.scene.members, fire.holding) == ({}, set())
    assert (fire.scene.incident is not None) == today
    assert fire.lines[-1].incident == (1 if second == 300 else 0)


def test_an_entry_that_may_have_come_after_the_closing_is_on_the_board():
    assert closed_fire().tap(500, "in", ANA, latest=700, arrives=700).inside == {"1"}


def test_an_entry_with_no_known_earliest_time_goes_to_the_start_of_the_lookback():
    fire = Fire().tap(-WEEK, "in", ANA, latest=1, arrives=1)
    assert seconds(fire.scene.members["1"].stay.entered_at) == 1 - 6 * HOUR
    assert ("missing", "1") in fire.holding


def test_an_entry_that_arrives_just_after_its_incident_closed_is_an_emergency():
    fire = closed_fire().tap(300, "in", ANA, arrives=700)
    assert (fire.scene.incident, fire.holding) == (None, {("late_entry", "1")})
    fire.order(WEEK, "open_incident").order(WEEK + 1, "close_incident")
    assert fire.order(2 * WEEK, "open_incident").holding == {("late_entry", "1")}


@pytest.mark.parametrize("how", ["tap", "order", "late tap"])
def test_a_late_entry_is_cleared_by_their_exit(how):
    fire = closed_fire().tap(300, "in", ANA, arrives=700)
    if how == "tap":
        fire.tap(800, "out", ANA, door="C")
    elif how == "order":
        fire.order(800, "account_for", member="1", where="outside", by="IC", reason="Seen")
    else:
        fire.tap(400, "out", ANA, arrives=800)
    assert fire.history() == [("late_entry", "1", 700, 800)]


def test_a_late_entry_whose_exit_was_heard_is_no_alarm():
    fire = closed_fire().tap(650, "out", ANA, door="C").tap(300, "in", ANA, arrives=700)
    assert fire.holding == set()


def test_a_new_policy_moves_no_running_deadline():
    fire = Fire().tap(0, "in", ANA).until(10)
    fire.ledger.policy = Policy(work_minutes={30: 20, 60: 40})
    fire.tap(20, "in", ELI)
    assert (fire.due("1"), fire.due("5")) == (960, 20 + 2400)


@pytest.mark.parametrize(("cylinder", "minutes"), [(None, 16), (50, 24), (75, 32), (15, 8)])
def test_an_unlisted_cylinder_never_gets_too_much_time(cylinder, minutes):
    assert Policy().work_ms(cylinder) == minutes * 60_000


def test_someone_left_inside_who_is_checked_in_to_the_next_incident_is_shown_inside():
    fire = closed_fire().tap(300, "in", ANA, arrives=700).order(800, "check_in", unit="E1")
    assert (fire.inside, fire.due("1")) == ({"1"}, 300 + 960)


def test_an_order_id_is_good_for_its_incident_and_not_for_the_next_days():
    fire = Fire().order(0, "enter", member="1", door="A", id="1").tap(10, "out", ANA)
    assert fire.order(2 * HOUR, "enter", member="1", door="A", id="1").inside == set()
    fire.order(3 * HOUR, "close_incident")
    assert fire.order(WEEK, "enter", member="1", door="A", id="1").inside == {"1"}
