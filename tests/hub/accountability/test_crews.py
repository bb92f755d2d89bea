import pytest

from tests.support.fire import Fire
from tests.support.people import ANA, BEN, E1, ELI, FAY, T2
from wire.refusal import Refusal

RIDERS = {"1", "2", "3", "004"}


def unconfirmed(fire):
    return {key for key, member in fire.scene.members.items() if fire.scene.unconfirmed(member)}


def test_a_ring_checks_in_its_riding_list_and_a_second_tap_changes_nothing():
    fire = Fire().tap(0, "check-in", E1).tap(60, "check-in", E1)
    assert (fire.crews, fire.inside, unconfirmed(fire)) == ({"E1": RIDERS}, set(), set())
    assert fire.scene.incident.level == 2
    assert fire.tap(70, "in", ANA).scene.incident.level == 3


def test_tags_after_a_ring_are_its_crew_and_the_untapped_stay_unconfirmed():
    fire = Fire().tap(0, "check-in", E1).tap(9, "check-in", ANA).tap(18, "check-in", ELI)
    assert fire.crews == {"E1": RIDERS | {"5"}}
    assert unconfirmed(fire) == {"2", "3", "004"}


def test_after_ten_quiet_seconds_a_tag_is_a_lone_arrival():
    fire = Fire().tap(0, "check-in", E1).tap(10, "check-in", ELI)
    assert fire.crews == {"E1": RIDERS, "Manpower": {"5"}}


def test_another_ring_ends_the_first_ones_crew():
    fire = Fire().tap(0, "check-in", E1).tap(1, "check-in", T2).tap(2, "check-in", BEN)
    assert fire.crews == {"E1": RIDERS - {"2"}, "T2": {"5", "6", "2"}}


def test_a_ring_collects_its_riders_from_manpower():
    assert Fire().tap(0, "check-in", FAY).tap(1, "in", T2).inside == {"5", "6"}


def test_an_entry_checks_a_member_in_under_their_roster_unit():
    assert Fire().tap(0, "in", ELI).crews == {"T2": {"5"}}


def test_a_ring_enters_only_the_crew_that_an_officer_listed():
    fire = Fire().order(0, "check_in", unit="E1", members=["1", "5"]).tap(5, "in", E1)
    assert fire.inside == {"1", "5"}


def test_a_change_of_crew_resets_no_clock():
    fire = Fire().tap(0, "in", ANA).order(100, "check_in", unit="T2", members=["1"])
    assert (fire.crews, fire.due("1")) == ({"T2": {"1"}}, 960)


@pytest.mark.parametrize("who", [{"unit": "E1"}, {"member": "1"}])
def test_nobody_checks_out_while_inside(who):
    fire = Fire().tap(0, "in", ANA)
    with pytest.raises(Refusal, match="inside: Ana Marsh"):
        fire.order(5, "check_out", **who)
    assert fire.tap(10, "out", ANA).order(15, "check_out", **who).crews == {}


def test_a_late_entry_undoes_a_check_out():
    fire = Fire().tap(0, "check-in", E1).order(60, "check_out", unit="E1")
    fire.tap(30, "in", ANA, arrives=90)
    assert (fire.inside, fire.crews) == ({"1"}, {"E1": {"1"}})
