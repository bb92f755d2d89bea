import pytest

from hub.accountability.equipment import Equipment, ReaderState, StationState
from tests.support.fire import Fire, at
from tests.support.people import ANA, BEN, CYR, DOT, ELI, FAY, STRANGER
from wire.refusal import Refusal


def test_a_crew_that_comes_out_one_short():
    fire = Fire().tap(120, "in", ANA, BEN, CYR).tap(480, "out", ANA, CYR)
    fire.tap(1260, "out", BEN, door="C").until(1320)
    assert fire.history() == [
        ("alone", "2", 540, 1260),
        ("contact_due", "E1", 720, 1260),
        ("time_warning", "2", 900, 1080),
        ("overdue", "2", 1080, 1260),
        ("missing", "2", 1200, 1260),
        ("par_due", "incident", 1200, None),
    ]


def test_a_well_run_entry_sounds_nothing():
    assert Fire().tap(0, "in", ANA, BEN).tap(500, "out", ANA, BEN).until(1199).history() == []


def test_alone_clears_when_a_crewmate_joins_but_not_for_another_crew():
    fire = Fire().tap(0, "in", ANA).tap(70, "in", ELI, FAY).tap(90, "in", BEN)
    assert fire.history() == [("alone", "1", 60, 90)]


def test_two_strangers_are_not_each_others_crew():
    fire = Fire().tap(0, "in", STRANGER, "04FF0000000280").until(60)
    assert len(fire.history("alone")) == 2


def test_the_door_records_and_flags_the_unknown_and_the_unqualified():
    fire = Fire().tap(0, "in", STRANGER, DOT, FAY).tap(9, "out", STRANGER, DOT)
    assert sorted(fire.history()) == [
        ("not_qualified", "004", 0, 9),
        ("unknown_tag", f"tag:{STRANGER}", 0, 9),
    ]


def test_accounting_for_someone_inside_restarts_missing_and_leaves_them_overdue():
    fire = Fire().tap(0, "in", ANA)
    fire.order(1100, "account_for", member="1", where="inside", by="IC", reason="Radio").until(2000)
    assert fire.history("overdue", "missing") == [
        ("overdue", "1", 960, None),
        ("missing", "1", 1080, 1100),
        ("missing", "1", 1220, None),
    ]


def test_acknowledging_clears_nothing_and_an_emergency_sounds_again():
    fire = Fire().tap(0, "in", ANA)
    for kind in ("overdue", "alone"):
        fire.order(970, "acknowledge", kind=kind, subject="1")
    overdue, alone = (fire.ledger.alerts.holding[kind, "1"] for kind in ("overdue", "alone"))
    policy = fire.ledger.policy
    assert (fire.inside, overdue.acknowledged_by) == ({"1"}, "Chief")
    assert overdue.acknowledged(at(1090) - 1, policy)
    assert not overdue.acknowledged(at(1090), policy)
    assert alone.acknowledged(at(9999), policy)


def test_an_emergency_that_clears_unacknowledged_stays_until_it_is():
    fire = Fire().tap(0, "in", ANA).tap(970, "out", ANA)
    assert (fire.holding, set(fire.ledger.alerts.unseen)) == (set(), {("overdue", "1")})
    fire.order(980, "acknowledge", kind="overdue", subject="1")
    assert fire.ledger.alerts.unseen == {}


def test_an_alert_cannot_be_acknowledged_in_advance():
    with pytest.raises(Refusal, match="no overdue alert"):
        Fire().tap(0, "in", ANA).order(5, "acknowledge", kind="overdue", subject="1")


def test_a_late_exit_clears_an_alert_and_rewrites_no_history():
    fire = Fire().tap(0, "in", ANA).tap(500, "out", ANA, door="C", arrives=1000)
    assert fire.history("overdue") == [("overdue", "1", 960, 1000)]


def station(**fields):
    return Equipment(stations=(StationState("A", at(0), **{"offline_at": at(999)} | fields),))


def test_a_second_dead_reader_sounds_even_if_the_first_was_acknowledged():
    fire = Fire()
    fire.equipment = station(readers=(ReaderState("in", False), ReaderState("out", True)))
    fire.order(1, "acknowledge", kind="reader_down", subject="A")
    fire.equipment = station(readers=(ReaderState("in", False), ReaderState("out", False)))
    assert fire.until(2).ledger.alerts.holding["reader_down", "A"].acknowledged_at is None


@pytest.mark.parametrize(
    ("equipment", "alert"),
    [
        (station(offline_at=at(5)), ("station_offline", "A", 5, None)),
        (station(journal_ok=False), ("station_disk", "A", 0, None)),
        (station(twin_until=at(5)), ("station_twin", "A", 0, 5)),
        (station(waiting_since=at(1)), ("taps_waiting", "A", 11, None)),
        (Equipment(broker_problem="gone"), ("broker_down", "hub", 0, None)),
        (Equipment(disk_problem="full"), ("hub_disk", "hub", 0, None)),
    ],
)
def test_equipment_faults_are_raised_with_no_incident_open(equipment, alert):
    fire = Fire()
    fire.equipment = equipment
    assert fire.until(60).history() == [alert]


def test_a_clock_gap_matters_only_while_someone_from_before_it_is_inside():
    fire = Fire().tap(0, "in", ANA)
    fire.equipment = Equipment(clock_gap_at=at(20))
    fire.tap(30, "in", BEN).tap(40, "out", ANA)
    assert fire.history("clock_gap") == [("clock_gap", "hub", 25, 40)]
