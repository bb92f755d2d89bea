from station.presence import Presence


def taps(polls, every_ms=20):
    presence = Presence()
    return [tag for n, tag in enumerate(polls) if presence.is_new(tag, n * every_ms)]


def test_a_tag_held_for_ten_seconds_with_missed_polls_is_one_tap():
    assert taps((["A"] * 7 + [None] * 3) * 50) == ["A"]


def test_two_tags_read_in_turn_are_one_tap_each():
    assert taps(["A", "B"] * 200) == ["A", "B"]


def test_a_tag_counts_again_only_after_a_whole_second_away():
    assert taps(["A", *[None] * 49, "A"]) == ["A"]
    assert taps(["A", *[None] * 50, "A"]) == ["A", "A"]


def test_a_stalled_reader_is_no_proof_that_the_tag_left():
    assert taps(["A", None, "A"], every_ms=5000) == ["A"]
