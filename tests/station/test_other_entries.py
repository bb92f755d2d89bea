"""From the station to the board: by hand, cards, shortened ids, Maydays and lent pads."""

from dataclasses import replace

import pytest

from station.schedule import Schedule
from tests.support.fire import roster
from tests.support.people import ANA, BEN, E1, STRANGER
from tests.support.site import eventually
from wire.messages import MAX_BYTES, ByHand, Card, Stamp, Taps
from wire.refusal import Refusal

PAT = Card(name="Pat Invented", agency="Elm FD", unit="E1", interior=True)
PATS_ID, SECOND = f"tag:{STRANGER}", "04FF0000000280"


@pytest.fixture
def door(ground):
    return ground.post("A")


def shown(ground, *fields):
    return [tuple(m[field] for field in fields) for m in ground.writer.board["members"]]


def test_in_and_out_by_hand_are_journalled_and_keep_their_time_and_officer(ground, door):
    door.ready = False
    door.act("in", member="1", officer="Lt Vance")
    door.act("in", guest="Pat Invented", officer="Lt Vance")
    ground.skip(5)
    door.start().act("out", member="guest:Pat Invented (door A)", officer="Lt Vance")
    assert door.left == {"1": 11}
    door.ready = True
    ground.run()
    assert [round(left / 60) for left in ground.inside.values()] == [11]
    assert ground.writer.board["latest"][0]["text"] == (
        "Pat Invented out by door A, entered by Lt Vance at station A"
    )


def test_by_hand_refuses_a_stranger_and_a_second_guest_of_one_name(door):
    door.act("in", guest="Pat", officer="Lt Vance")
    with pytest.raises(Refusal, match="inside already"):
        door.act("in", guest="Pat", officer="Lt Vance")
    with pytest.raises(Refusal, match="knows no member 99"):
        door.act("out", member="99", officer="Lt Vance")


def test_guests_of_one_name_at_two_doors_are_two_people(ground, door):
    other = ground.post("C", linked=False)
    for post in (door, other):
        post.act("in", guest="Mike", officer="Lt Vance")
    other.ready = True
    other.act("out", guest="Mike", officer="Lt Vance")
    ground.run()
    assert list(ground.inside) == ["guest:Mike (door A)"]


@pytest.mark.parametrize("also_by_ring", [False, True])
def test_out_by_hand_for_a_tag_that_the_door_could_not_name_ends_only_its_entry(
    ground, also_by_ring
):
    door = ground.post("A", linked=False).tap("in", ANA, *[E1] * also_by_ring)
    door.act("out", member=f"tag:{ANA}", officer="Lt Vance")
    door.ready = True
    ground.run()
    assert ("1" in ground.inside, "1" in door.left) == (also_by_ring, also_by_ring)


def test_revoking_a_lent_tag_ends_the_loan_until_an_officer_lends_it_again(ground, door):
    ground.order("name_tag", tag=STRANGER, member="5")
    door.tap("in", STRANGER)
    ground.run()
    ground.writer.follow(replace(roster(), revoked={STRANGER}), [])
    ground.run()
    assert set(door.tap("out", STRANGER).left) == {"5"}
    ground.run()
    assert set(ground.inside) == {"5"}
    ground.order("name_tag", tag=STRANGER, member="5")
    ground.run()
    assert set(ground.inside) == {"5"}
    door.tap("out", STRANGER)
    ground.run()
    assert ground.inside == door.left == {}


def test_last_weeks_entries_by_hand_and_mayday_alarm_nobody(ground, door):
    ground.order("open_incident")
    door.ready = False
    door.act("in", member="1", officer="Lt Vance")
    door.station.outbox.add(door.boot, door.ms(), kind="mayday")
    ground.order("close_incident")
    ground.true += 7 * 86_400_000
    door.ready = True
    ground.run(5000)
    assert (ground.writer.board["incident"], ground.alerts, door.left) == (None, set(), {})


def test_a_card_shows_a_name_marked_self_declared_in_a_crew_of_its_own_agency(ground, door):
    door.tap("in", E1).tap("in", STRANGER, card=PAT)
    ground.run()
    door.tap("in", SECOND, card=PAT.model_copy(update={"name": "Sam Invented"}))
    ground.run()
    assert shown(ground, "id", "name", "unit", "self_declared", "status")[-2:] == [
        (PATS_ID, "Pat Invented", "E1 (Elm FD)", True, "inside"),
        (f"tag:{SECOND}", "Sam Invented", "E1 (Elm FD)", True, "inside"),
    ]
    assert "unknown_tag" not in ground.alerts
    door.tap("out", STRANGER)  # too quickly for its card to be read
    ground.run()
    assert PATS_ID not in ground.inside
    assert door.said(f"OUT      {STRANGER} Pat Invented (self-declared)") == 1


def test_a_tap_waits_for_its_card_so_that_no_unknown_tag_is_ever_raised(ground, door):
    class Slow:
        low_bytes = None

        def card(self):
            ground.run(200)
            seen.append(set(ground.inside))
            return PAT

    seen = []
    door.station.door.read("in", Slow(), "in", STRANGER, door.ms())
    ground.run(300)
    assert (seen, set(ground.inside)) == ([set()], {PATS_ID})


def test_a_card_that_says_exterior_only_is_flagged_at_the_door_and_the_board(ground, door):
    door.tap("in", STRANGER, card=PAT.model_copy(update={"interior": False}))
    ground.run()
    assert ("not_qualified" in ground.alerts, door.said("NOT QUALIFIED")) == (True, 1)


@pytest.mark.parametrize("station_knows", [True, False])
def test_the_roster_always_wins_over_a_card(ground, station_knows):
    ground.writer.follow(replace(roster(), revoked={STRANGER}, pool={SECOND: "T1"}), [])
    door = ground.post("A", linked=station_knows).tap("in", ANA, STRANGER, SECOND, card=PAT)
    door.ready = True
    ground.run()
    names = ["Ana Marsh", f"Unknown tag {STRANGER}", f"Unknown tag {SECOND}"]
    assert shown(ground, "name", "self_declared") == [(name, False) for name in names]
    assert {row["name"] for row in door.desk.state()["inside"]} == set(names)


@pytest.mark.parametrize("by", ["roster", "officer"])
def test_naming_a_declared_tag_replaces_the_card_and_keeps_the_clock(ground, door, by):
    door.tap("in", STRANGER, card=PAT)
    ground.skip(5)
    if by == "roster":
        ground.writer.follow(roster(**{STRANGER: "2"}), [])
    else:
        ground.order("name_tag", tag=STRANGER, member="2")
    ground.run()
    assert shown(ground, "name", "self_declared") == [("Ben Oduya", False)]
    assert door.left == {"2": 11}


def test_a_shortened_id_must_match_exactly_one_enrolled_tag(ground, door):
    tags = {"01026F6C3A": "1", "0C000621A5": "2", "0D110621A5": "3"}
    ground.writer.follow(roster(**tags), [])
    ground.run()
    door.tap("in", "00006F6C3A", "00000621A5", low_bytes=3).tap("in", "00110621A5", low_bytes=4)
    door.tap("in", "0008123456", low_bytes=4)  # no phone's id, though it starts 08
    inside = set(door.left)
    ground.run()
    assert set(ground.inside) == inside == {"1", "tag:00000621A5", "3", "tag:0008123456"}


def press_mayday(door):
    before = door.station.outbox.position
    door.station.door.press_mayday()
    eventually(lambda: door.station.outbox.position != before and door.station.outbox.waiting())


@pytest.mark.parametrize("closed", [False, True])
def test_a_mayday_that_arrives_late_is_not_swallowed_by_an_earlier_ending(ground, door, closed):
    press_mayday(door)
    ground.run()
    door.act("silence")
    press_mayday(door)
    ground.run()
    assert (len(ground.writer.board["maydays"]), door.sounding) == (1, ["MAYDAY: Door A"])
    door.ready = False
    press_mayday(door)
    ground.order("resolve_mayday", by="Chief", reason="Found")
    if closed:
        ground.order("close_incident")
    door.ready = True
    ground.run()
    assert "mayday" in ground.alerts


def test_entries_with_long_names_never_make_a_message_too_large():
    name, place = "𝔸" * 120, {"journal": "j", "boot": "b", "uptime_ms": 0}  # noqa: RUF001
    fields = {"pad": "in", "member": name, "name": name, "officer": name, **place}
    entries, schedule = [ByHand(seq=seq, **fields) for seq in range(150)], Schedule()
    stamp = Stamp(boot="b", sent_ms=0, journal="j", last_seq=0)
    batches = [schedule.due(entries, now) for now in range(4)]
    assert [entry for batch in batches for entry in batch] == entries
    assert max(len(Taps(stamp=stamp, taps=tuple(b)).encode()) for b in batches) <= MAX_BYTES


@pytest.fixture
def lend(ground):
    def lend(post, pad):
        now = ground.writer.state.clock.now
        post.station.lookout.readers = lambda: tuple(
            worker.health().model_copy(update={"ok": True}) for worker in post.station.pads
        )
        ground.run(300)
        lending = ground.writer.lent_pad.borrow(post.name, pad, now())
        assert not lending.ready
        ground.run(500)
        assert lending.ready
        return lending

    return lend


def test_enrolling_taps_never_count_and_the_other_pad_still_does(ground, door, lend):
    lending = lend(door, "in")
    door.tap("in", ANA, STRANGER, "08112233")
    ground.run()
    assert list(lending.reads.values()) == [ANA, STRANGER]
    assert (ground.writer.board["incident"], door.left, door.said("IN  ")) == (None, {}, 0)

    door.tap("out", BEN)
    ground.run(500)
    assert "An incident has opened" in lending.ended
    door.tap("in", ANA)
    ground.run()
    assert set(ground.inside) == {"1"}
    with pytest.raises(Refusal, match="while an incident is open"):
        lend(door, "in")


@pytest.mark.parametrize("why", ["page was closed", "no longer in contact", "No tag came"])
def test_a_pad_that_is_left_lent_becomes_a_door_again(ground, door, lend, why):
    lending = lend(door, "in")
    door.ready = why != "no longer in contact"
    for _ in range(125 if why == "No tag came" else 11):
        if why != "page was closed":
            ground.writer.lent_pad.watch(lending.loan.id, ground.writer.state.clock.now())
        ground.run(1000, 500)
    assert why in lending.ended
    assert set(door.tap("in", ANA).left) == {"1"}
