"""What the third version added to the log, and what its stations stored, must always open."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from hub.accountability.policy import Policy
from hub.state import restore
from hub.store.database import open_database
from hub.store.log import Log
from station.journal import Journal
from station.options import load_settings
from tests.support.fire import START, FakeUptime
from tests.support.people import STRANGER

FILES = Path(__file__).parent / "v3"
PAT = f"tag:{STRANGER}"


def load(dump, folder):
    with closing(sqlite3.connect(folder / f"{dump}.db")) as database:
        database.executescript((FILES / f"{dump}.sql").read_text("utf-8"))


def test_the_log(tmp_path):
    load("log", tmp_path)
    log = Log(open_database("log", tmp_path))
    scene = restore(log, Policy(), FakeUptime(), START + 3_600_000).ledger.scene
    assert {member.profile.id for member, _ in scene.inside()} == {"1", "5", PAT}
    pat = scene.members[PAT]
    assert (pat.profile.name, pat.profile.declared, pat.unit) == (
        "Pat Invented",
        True,
        "E1 (Elm FD)",
    )
    assert list(scene.maydays) == ["Door A"]


def test_a_stations_folder(ground):
    door = ground.post("A", linked=False)
    door.cleanup.close()
    (door.folder / "journal.db").unlink()
    load("journal", door.folder)
    for name in ("roster.json", "scene.json"):
        shutil.copy(FILES / name, door.folder)
    with closing(Journal(door.folder / "journal.db")) as journal:
        kinds = [entry.kind for entry, _ in journal.everything()]
    assert kinds == [*["tap"] * 3, "declaration", *["by_hand"] * 2, "mayday", "enrol", "tap"]

    ground.skip(2)
    door.start()
    ground.run(5000)
    assert (door.left, door.sounding) == ({"1": 14, PAT: 14, "6": 16, "5": 30}, ["MAYDAY: Door A"])
    assert [entry.seq for entry in door.station.outbox.waiting()] == [8, 9]


def test_its_settings():
    settings = load_settings(FILES / "settings.toml")
    pins = settings.gpio
    assert (pins.buzzer, pins.buzzer_active_low, pins.silence_button) == ("GPIO13", True, "")
    assert (pins.in_light, settings.screen) == ("GPIO17", "127.0.0.1:8081")
