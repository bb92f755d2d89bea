"""Frames, lines and formats, with the times passed in."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.readers.formats import FORMATS
from station.readers.frames import ID12, PARALLAX, RDM6300, Frames
from station.readers.lines import Lines
from tests.station.readers.rigs import id12, parallax, rdm6300
from wire.tags import lengthen, parse_tag

A, B = "0C000621A5", "01026F6C3A"
MODULES = [(RDM6300, rdm6300), (ID12, id12), (PARALLAX, parallax)]
junk = st.lists(
    st.binary(max_size=20)
    | st.text("0123456789ABCDEF,\x02\x03\r\n", max_size=20).map(str.encode)
    | st.tuples(st.sampled_from([rdm6300(A), id12(A), parallax(A)]), st.integers(0, 16)).map(
        lambda cut: cut[0][: cut[1]]
    ),
    max_size=6,
).map(b"".join)


def heard(parser, *timeline):
    return [tag for at, data in timeline for tag in parser.feed(data.decode("latin-1"), at)]


def frames(*framings, misreads=None):
    return Frames(framings, ([] if misreads is None else misreads).append)


def lines(format, misreads=None):
    return Lines(FORMATS[format], ([] if misreads is None else misreads).append)


@pytest.mark.parametrize(
    ("format", "text", "tag"),
    [
        ("hex", "01026f6c3a", B),
        ("hex", "01:02:6F:6C:3A", B),
        ("hex-reversed", "3A6C6F0201", B),
        ("decimal-reversed", "1426522848", "E0020755"),
        ("decimal-low4", "0040856634", "00026F6C3A"),
        ("decimal-low3", "07302202", "00006F6C3A"),
        ("wiegand26", "111,27706", "00006F6C3A"),
    ],
)
def test_each_spelling_leads_to_the_enrolled_tag(format, text, tag):
    assert FORMATS[format].tag(text) == tag
    enrolled = [A, B, "E0020755"]
    assert lengthen(tag, FORMATS[format].low_bytes, enrolled) in enrolled


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("hex", "01026F6C3"),
        ("hex", "01026F6C3A01"),
        ("hex", "0000000000"),
        ("decimal-low4", "40856634"),
        ("decimal-low4", "4294967296"),
        ("decimal-low4", "+040856634"),
        ("decimal-low3", "0040856634"),
        ("decimal-low3", "16777216"),
        ("wiegand26", "256,27706"),
        ("wiegand26", "111,65536"),
        ("wiegand26", "11127706"),
    ],
)
def test_what_is_not_in_the_declared_format_is_a_misread(format, text):
    misreads = []
    assert heard(lines(format, misreads), (0, f"{text}\r\n".encode())) == []
    assert len(misreads) == 1


def test_a_stale_part_of_a_line_is_not_joined_to_the_next():
    misreads = []
    timeline = (0, b"0C000621A5"), (5, b"01026F6C3A\n")  # together, a good ten-byte id
    assert heard(lines("hex", misreads), *timeline) == [B]
    assert "end each id with Enter" in misreads[0]
    assert heard(lines("decimal-low4"), (0, b"00408"), (0.5, b"0040856634\n")) == ["00026F6C3A"]
    assert heard(lines("decimal-low4"), (0, b"00408"), (0.5, b"11111\n")) == []


def test_the_late_end_of_a_long_id_does_not_pass_for_a_short_one():
    timeline = (0, b"04AA"), (0.4, b""), (0.5, b"0000000180\n"), (0.6, b"01026F6C3A\n")
    assert heard(lines("hex"), *timeline) == [B]


def test_a_line_that_is_too_long_to_keep_is_not_read_by_its_start():
    assert heard(lines("hex"), (0, B.encode() + b" " * 100 + b"FFFF\n")) == []


@given(st.sampled_from(list(FORMATS)), junk)
def test_any_bytes_give_only_well_formed_ids_and_the_next_line_is_read(format, data):
    parser, example = lines(format), FORMATS[format].example
    assert all(parse_tag(tag) == tag for tag in heard(parser, (0, data)))
    slowly = [(10 + n * 0.05, bytes([byte])) for n, byte in enumerate(f"{example}\r\n".encode())]
    assert heard(parser, *slowly) == [parse_tag(FORMATS[format].tag(example))]


@given(st.sampled_from(MODULES), junk, st.integers(1, 20))
def test_any_bytes_in_any_pieces_give_only_ids_that_were_framed_whole(module, data, size):
    framing, frame = module
    stream = data + frame(B) * 2
    tags = heard(frames(framing), *((0, stream[n : n + size]) for n in range(0, len(stream), size)))
    assert tags == heard(frames(framing), (0, stream))
    assert tags[-1] == B
    assert all(frame(tag) in stream.upper() for tag in tags)


@pytest.mark.parametrize(("framing", "frame"), [MODULES[0], MODULES[2]])
def test_a_repeating_module_needs_two_equal_frames_close_together(framing, frame):
    assert heard(frames(framing), (0, frame(A)), (0.1, frame(B)), (2, frame(A))) == []
    assert heard(frames(framing), (0, frame(A) + frame(B)), (0.2, frame(A) + frame(B))) == [A, B]


def test_a_frame_with_a_bad_checksum_is_a_misread():
    misreads = []
    assert (
        heard(frames(ID12, misreads=misreads), (0, id12(A).replace(b"21", b"22")), (1, b"")) == []
    )
    assert len(misreads) == 1


def test_halves_of_frames_are_joined_across_our_own_stall_but_not_across_silence():
    half, rest = id12(A)[:7], id12(A)[7:]
    assert heard(frames(ID12), (0, half), (1, rest)) == [A]
    assert heard(frames(ID12), (0, half), (0.9, b""), (1, rest)) == []


def test_the_broken_frame_as_a_tag_is_lifted_is_no_misread():
    misreads = []
    heard(frames(RDM6300, misreads=misreads), (0, rdm6300(A) * 2 + rdm6300(A)[:9]), (1, b""))
    assert misreads == []
