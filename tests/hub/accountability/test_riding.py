import pytest

from tests.support.fire import Fire, roster
from tests.support.night import WEEK, Door, Night
from tests.support.people import ANA, BEN, E1, ELI, FAY, STRANGER, T2
from wire.refusal import Refusal

DAY = 86_400
USUAL = {"E1": {"1", "2", "3", "004"}, "T2": {"5", "6"}}


def crews_at(fire, second):
    return fire.tap(second, "check-in", E1, T2, door="Post").crews


def test_a_cab_tap_changes_the_lists_and_opens_no_incident():
    fire = Fire().tap(0, "cab", ANA, door="t2")
    assert fire.scene.incident is None
    assert crews_at(fire, 600) == {"E1": {"2", "3", "004"}, "T2": {"1", "5", "6"}}


def test_a_shared_cab_pad_takes_its_apparatus_from_the_ring_before():
    fire = Fire().tap(0, "cab", E1, door="Bay").tap(9, "cab", ELI, door="Bay")
    fire.tap(19, "cab", FAY, door="Bay")
    assert crews_at(fire, 600) == {"E1": USUAL["E1"] | {"5"}, "T2": {"6"}}


def test_a_cab_tap_that_arrives_after_the_ring_went_in_puts_its_rider_inside():
    fire = Fire().tap(100, "in", T2).tap(0, "cab", ANA, door="T2", arrives=200)
    assert (fire.inside, fire.due("1")) == ({"1", "5", "6"}, 1060)


@pytest.mark.parametrize("late", [("cab", (ANA,)), ("check-in", (T2, ANA))], ids=str)
def test_a_late_tap_that_moves_a_rider_to_another_crew_does_not_take_them_out(late):
    pad, tags = late
    fire = Fire().tap(100, "in", E1).tap(0, pad, *tags, door="T2", arrives=200)
    assert (fire.member("1")["unit"], fire.due("1")) == ("T2", 1060)
    fire.order(210, "strike", member="1", last="entry", by="IC", reason="She is on the truck")
    assert fire.inside == {"2", "3", "004"}


def test_a_rider_who_boarded_while_a_vague_ring_may_have_been_tapped_is_inside():
    fire = Fire().order(0, "open_incident").tap(100, "in", T2, latest=500, arrives=500)
    assert fire.tap(300, "cab", ANA, door="T2", arrives=600).inside == {"1", "5", "6"}


def test_boarding_for_the_ride_home_changes_nothing_on_scene():
    fire = Fire().tap(0, "in", T2).tap(50, "cab", ELI, door="E1")
    assert (fire.crews, fire.inside) == ({"T2": {"5", "6"}}, {"5", "6"})


def test_an_entry_checks_a_member_in_under_the_unit_that_they_ride():
    assert Fire().tap(0, "cab", ANA, door="T2").tap(60, "in", ANA).crews == {"T2": {"1"}}


def test_a_list_set_by_hand_replaces_and_is_what_an_officer_checks_in():
    fire = Fire().order(0, "set_riding_list", unit="T2", members=["1", "004"])
    assert fire.scene.incident is None
    fire.order(60, "check_in", unit="T2", outside=["004"]).order(61, "check_in", unit="E1")
    assert fire.crews == {"T2": {"1", "004"}, "E1": {"2", "3"}}


def test_a_shift_change_replaces_every_list():
    fire = Fire().tap(0, "cab", ANA, BEN, door="T2").order(10, "shift_change", lists={"R3": ["6"]})
    fire.order(20, "check_in", unit="R3")
    assert crews_at(fire, 30) == USUAL | {"T2": {"5"}, "R3": {"6"}}


@pytest.mark.parametrize(("second", "lapsed"), [(DAY - 1, False), (DAY, True)])
def test_a_change_lapses_after_a_shift(second, lapsed):
    assert (crews_at(Fire().tap(0, "cab", ANA, door="T2"), second) == USUAL) == lapsed


def test_an_unknown_rider_goes_in_with_the_ring_and_is_named_if_enrolled_since():
    fire = Fire().tap(0, "cab", STRANGER, door="T2")
    assert f"tag:{STRANGER}" in fire.tap(10, "in", T2).inside
    fire = Fire().tap(0, "cab", STRANGER, door="T2")
    fire.ledger.set_roster(roster(**{STRANGER: "2"}), fire.now)
    assert fire.tap(10, "in", T2).inside == {"2", "5", "6"}


@pytest.mark.parametrize(
    ("lists", "cause"),
    [
        ({"E9": ["1"]}, "no unit E9"),
        ({"E1": ["99"]}, "no member 99"),
        ({"E1": ["1"], "T2": ["1"]}, "1 is on two lists"),
    ],
)
def test_a_bad_shift_change_changes_nothing(lists, cause):
    fire = Fire().tap(0, "cab", ANA, door="T2")
    with pytest.raises(Refusal, match=cause):
        fire.order(10, "shift_change", lists=lists)
    assert "1" in crews_at(fire, 20)["T2"]


@pytest.mark.parametrize("first", ["E1", "T2"])
def test_a_rider_goes_in_with_their_ring_though_a_unit_was_checked_in_before_they_boarded(first):
    fire = Fire().order(0, "assign", unit=first, to="Division 1").tap(20, "cab", ELI, door="E1")
    assert "5" in fire.tap(300, "in", E1).inside


def test_a_crew_that_an_officer_listed_does_not_regain_a_rider_who_was_left_off():
    fire = Fire().tap(0, "cab", ELI, door="E1").order(9, "check_in", unit="E1", members=["1", "2"])
    assert fire.tap(60, "in", E1).inside == {"1", "2"}
    assert "on scene already" in fire.order(70, "set_riding_list", unit="E1", members=[]).caution


@pytest.mark.parametrize("ring", [E1, T2])
def test_a_cab_tap_with_no_date_puts_its_rider_on_both_lists_even_after_a_restart(ring):
    night = Night()
    cab, door = Door(night, "T2"), Door(night, "A").connect()
    night.order("shift_change")
    cab.tap("cab", BEN)
    night.wait(WEEK)
    cab.reboot()
    cab.connect()
    door.tap("check-in", T2).tap("check-in", E1).tap("in", ring).connect()
    assert "2" in night.inside
    night.start_hub()
    assert "2" in night.inside


def test_a_shift_change_that_surely_followed_an_undated_tap_replaces_it():
    fire = Fire().tap(0, "cab", BEN, door="T2", latest=500, arrives=500).order(600, "shift_change")
    assert crews_at(fire, 700) == USUAL
