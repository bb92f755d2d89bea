"""A station's exported log must open in every later version, however it was carried."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hub.inbox.hand_in import prepare
from tests.support.courier import Courier
from tests.support.night import Night
from wire.export import read_export
from wire.refusal import Refusal

FILE = Path(__file__).parent / "v3" / "door.log"
TEXT = FILE.read_text()
LINES = TEXT.splitlines(keepends=True)
OURS = {"Side C": "invented"}


def test_every_kind_of_entry_reaches_the_board(tmp_path):
    night = Night()
    report = Courier(night, tmp_path).hand_in(TEXT, trust_clock=True).report
    assert report.startswith("Door Side C: 6 new, 0 already known.")
    assert report.endswith("Now shown inside: Cyr Bélanger, Zoë Lindqvist.")
    assert "mayday" in night.alerts


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_windows_may_save_it_again(tmp_path, encoding):
    saved = tmp_path / "DOOR.LOG"
    saved.write_bytes((TEXT.replace("\n", " \r\n\r\n") + "\x1a").encode(encoding))
    assert read_export(prepare(saved, OURS, None, False).text, "") == read_export(TEXT, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "line 1: this is not a station's log"),
        ("id,name\n1,Ana Marsh\n", "line 1: this is not a station's log"),
        (TEXT.replace("format 1", "format 2"), "from a newer AllOut"),
        (LINES[0], "cut short after its first line"),
        ("".join(LINES[:5]), "cut short after line 5: it has 3 of its 7 entries"),
        (TEXT[:-20], "line 9: it was changed or cut"),
        (TEXT.replace('"in"', '"out"', 1), "line 3: it was changed"),
        ("".join(LINES[:3] + LINES[4:]), "line 4: .* the line before it is missing"),
        (TEXT + TEXT, "line 10: "),
    ],
    ids=lambda value: str(len(value)),
)
def test_a_damaged_file_is_refused_with_the_line_and_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_export(text, "door.log")


@given(st.integers(0, len(TEXT) - 1), st.integers(0, 300), st.text(max_size=3))
def test_no_damage_is_misread(start, length, other):
    try:
        export = read_export(TEXT[:start] + other + TEXT[start + length :], "door.log")
    except Refusal:
        return
    assert export == read_export(TEXT, "door.log")


@pytest.mark.parametrize("passwords", [{"A": "invented"}, {"Side C": "a neighbour's"}])
def test_another_hubs_station_is_refused_unless_asked_for(passwords):
    with pytest.raises(Refusal, match="add --foreign"):
        prepare(FILE, passwords, None, False)
    assert prepare(FILE, None, None, False).text == TEXT
