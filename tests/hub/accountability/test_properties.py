import random
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from hub.accountability import fold
from hub.accountability.ledger import Ledger
from hub.accountability.policy import Policy
from tests.support.fire import Fire
from tests.support.people import ANA, ANA_RING, BEN, E1, ELI, STRANGER, T2

OWNERS = {ANA: "1", ANA_RING: "1", BEN: "2", ELI: "5", STRANGER: f"tag:{STRANGER}"}
DOOR = ("in", "out")
END = 4000

# (true second, pad, tag, door, doubt before, doubt after), in true order.
doubt = st.sampled_from([0, 0, 0, 1, 200])
taps = st.lists(
    st.tuples(
        st.integers(300, 3000),
        st.sampled_from(["in", "in", "out", "out", "check-in", "cab", "staging", "rehab"]),
        st.sampled_from([*OWNERS, E1, T2]),
        st.sampled_from(["A", "T2"]),
        doubt,
        doubt,
    ),
    min_size=1,
    max_size=90,
    unique_by=lambda tap: tap[0],
).map(lambda found: list(enumerate(sorted(found), 1)))


def deliver(numbered):
    fire = Fire().order(0, "open_incident")
    for seq, (second, pad, tag, door, before, after) in numbered:
        fire.tap(second - before, pad, tag, door=door, latest=second + after, arrives=END, seq=seq)
    return fire


def presence(fire):
    """All of the scene but the call for a PAR, which follows the alarms that really sounded."""
    return replace(fire.scene, roll=None)


@given(taps, st.data())
def test_the_order_of_arrival_makes_no_difference(numbered, data):
    own = [(seq, tap) for seq, tap in numbered if tap[2] in OWNERS or tap[1] != "in"]
    shuffled = data.draw(st.permutations(own))
    assert presence(deliver(shuffled)) == presence(deliver(own))


@given(taps, st.data())
def test_with_rings_going_in_the_order_of_arrival_can_only_keep_someone_inside(numbered, data):
    fires = deliver(data.draw(st.permutations(numbered))), deliver(numbered)
    first, second = (
        Ledger(Policy(), (line for line in fire.lines if line.fact.kind != "kept_inside")).scene
        for fire in fires
    )
    assert replace(first, roll=None) == replace(second, roll=None)
    assert {member.profile.id for member, _ in first.inside()} <= fires[0].inside


@given(taps)
def test_whoever_truly_last_tapped_in_is_shown_inside_however_vague_the_times(numbered):
    last = {OWNERS[t[2]]: t[1] for _, t in numbered if t[2] in OWNERS and t[1] in DOOR}
    assert {member for member, pad in last.items() if pad == "in"} <= deliver(numbered).inside


@given(taps)
def test_with_exact_times_and_no_rings_the_board_is_exactly_the_truth(numbered):
    exact = [(seq, (*tap[:4], 0, 0)) for seq, tap in numbered if tap[2] in OWNERS]
    last = {OWNERS[tap[2]]: tap[1] for _, tap in exact if tap[1] in DOOR}
    assert deliver(exact).inside == {member for member, pad in last.items() if pad == "in"}


@given(taps)
def test_overdue_holds_for_exactly_those_inside_past_their_deadline(numbered):
    fire = deliver(numbered)
    late = {member for member in fire.inside if fire.due(member) <= END}
    assert {subject for kind, subject in fire.holding if kind == "overdue"} == late


@given(taps)
def test_the_log_alone_rebuilds_the_state(numbered):
    fire = deliver(numbered)
    rebuilt = Ledger(fire.ledger.policy, fire.lines)
    assert rebuilt.scene == fire.scene
    assert vars(rebuilt.alerts) == vars(fire.ledger.alerts)


def test_the_order_of_arrival_makes_no_difference_to_a_long_log_either():
    dice = random.Random(1)
    numbered = [
        (n, (300 + n, dice.choice(["in", "out"]), dice.choice([*OWNERS]), dice.choice("AC"), 0, 0))
        for n in range(1, 500)
    ]
    jumbled = sorted(numbered, key=lambda tap: tap[0] + dice.expovariate(1 / 40))
    assert presence(deliver(jumbled)) == presence(deliver(numbered))


def test_a_slightly_late_tap_replays_only_the_end_of_a_long_log(monkeypatch):
    fire = Fire()
    for second in range(1, 2001):
        fire.tap(second, "in" if second % 2 else "out", ANA)
    applied, apply = [], fold.apply
    monkeypatch.setattr(fold, "apply", lambda *args: applied.append(apply(*args)))
    fire.tap(1990.5, "in", BEN, door="C", arrives=2001)
    assert fire.inside == {"2"}
    assert 0 < len(applied) < 80
