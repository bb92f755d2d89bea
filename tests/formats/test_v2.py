"""What the second version added to the log and to policy.toml must open in every later one."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

from hub.accountability.facts import Fact, Lunar
from hub.policy_file import load_policy
from hub.state import restore
from hub.store.database import open_database
from hub.store.log import Log
from tests.support.fire import START, FakeUptime

FILES = Path(__file__).parent / "v2"


def test_the_log(tmp_path):
    with closing(sqlite3.connect(tmp_path / "log.db")) as database:
        database.executescript((FILES / "log.sql").read_text("utf-8"))
    log, policy = Log(open_database("log", tmp_path)), load_policy(FILES)
    scene = restore(log, policy, FakeUptime(), START + 3_600_000).ledger.scene
    assert len({line.fact.kind for line in log.history()}) == 44
    assert scene.policy == policy
    assert {unit.id: set(unit.members) for unit in scene.units.values()} == {
        "E1": {"1"},
        "T2": {"2", "3", "5", "6", "guest:Pat Invented"},
        "Pump": {"004"},
    }
    allowed = {member.profile.id: stay.due_at - stay.entered_at for member, stay in scene.inside()}
    assert allowed == {"1": 480_000, "2": 900_000}
    assert (scene.members["2"].missing.cause, scene.members["3"].unfit) == ("report", "Dizzy")
    assert (scene.assigned_to("E1"), scene.assigned_to("T2")) == ("Hazmat Group", "RIT")
    assert (scene.command.commander.id, scene.command.posts["safety"].id) == ("5", "6")
    assert scene.maydays["1"].lunar == Lunar("Basement", "E1", "Ana Marsh", "Half")
    assert (list(scene.responding), scene.evacuation.confirmed) == (["E1 (Elm FD)"], {"A"})
    assert (list(scene.roll.running.answers), list(scene.roll.mismatches)) == (
        ["Pump", "E1"],
        ["E1"],
    )


def test_the_policy():
    policy = load_policy(FILES)
    assert (policy.work_ms(30), policy.full_psi, policy.words.rit) == (900_000, 2216, "FAST")
    assert policy.zones["Hazmat Group"].margin_ms == 420_000
    assert policy.tag_colours.ranks == {"Captain": "red"}


def test_every_kind_of_fact_is_in_some_kept_log():
    logs = "".join(dump.read_text("utf-8") for dump in FILES.parent.glob("v*/log.sql"))
    assert {fact.__dataclass_fields__["kind"].default for fact in get_args(Fact)} == set(
        re.findall(r'"kind":"(\w+)"', logs)
    )
