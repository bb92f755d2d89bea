import json

import pytest

from allout.replay.drill import read_drill
from allout.replay.player import play
from tests.support.site import allout
from wire.refusal import Refusal

CREW = """members = [
  { id = "1", name = "Ana [b]Marsh", unit = "E1" },
  { id = "02", name = "Ben Oduya", unit = "E1" },
]"""


def step(at, do, **fields):
    pairs = {"at": at, "do": do, **fields}.items()
    return "{ " + ", ".join(f"{key} = {json.dumps(value)}" for key, value in pairs) + " }"


def enter(at, member="1", **more):
    return step(at, "enter", member=member, door="A", **more)


def leave(at, member="1", **more):
    return step(at, "exit", member=member, door="A", **more)


@pytest.fixture
def write(tmp_path):
    def write(*steps, until="30:00", members=CREW, more=""):
        path = tmp_path / "drill.toml"
        path.write_text(f'until = "{until}"\n{members}\nsteps = [{", ".join(steps)}]\n{more}')
        return path

    return write


def times(path, kind):
    alerts = play(read_drill(path)).alerts
    return [(a["raised_s"], a["cleared_s"]) for a in alerts if a["kind"] == kind]


@pytest.mark.parametrize(("out", "overdue"), [("16:00", []), ("16:01", [(960, 961)])])
def test_a_step_comes_before_a_timer_of_the_same_second(write, out, overdue):
    assert times(write(enter("00:00"), leave(out)), "overdue") == overdue


@pytest.mark.parametrize(("until", "overdue"), [("15:59", []), ("16:00", [(960, None)])])
def test_the_last_second_is_played(write, until, overdue):
    assert times(write(enter("00:00"), until=until), "overdue") == overdue


def test_an_alert_can_be_acknowledged_in_the_second_that_it_is_raised(write):
    path = write(enter("00:00"), step("16:00", "acknowledge", kind="overdue", subject="1"))
    [overdue] = [a for a in play(read_drill(path)).board["alerts"] if a["kind"] == "overdue"]
    assert overdue["acknowledged_at"] == overdue["raised_at"]


def test_steps_of_one_second_keep_the_files_order_whichever_arrives_first(write):
    path = write(enter("00:00"), leave("05:00", arrives="06:00"), enter("05:00"), until="07:00")
    assert play(read_drill(path)).board["members"][0]["status"] == "inside"


def test_a_late_entry_raises_its_alarms_when_it_arrives_and_a_closed_incident_hides_nothing(write):
    late = step("00:00", "open_incident"), enter("01:00", arrives="75:00")
    assert times(write(*late, until="80:00"), "missing") == [(4500, None)]
    closed = write(*late, step("10:00", "close_incident"), until="80:00")
    assert times(closed, "late_entry") == [(4500, None)]


def test_the_drills_policy_applies_to_the_fraction_of_a_second(write):
    path = write(enter("00:00"), more="[policy]\nwork_minutes = {30 = 0.025}")
    assert times(path, "overdue") == [(1.5, None)]


def test_two_agencies_units_stay_apart(write):
    members = CREW.replace('Marsh"', 'Marsh", agency = "X"').replace('a"', 'a", agency = "Y"')
    board = play(read_drill(write(enter("00:00"), enter("00:00", "02"), members=members))).board
    assert [unit["id"] for unit in board["units"]] == ["E1", "E1 (Y)"]


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (step("01:00", "entre"), r"\(entre at 01:00\): do: .*nearest is enter"),
        (step("01:00", "enter", member="1"), "door: Field required"),
        (enter("01:00", "2"), "no member 2"),
        (enter("01:00", 1), "member: .*string"),
        (enter("01:00", dor="B"), "dor: not a known key"),
        (enter("1:75"), "at: .*MM:SS"),
        (enter(60), "at: .*MM:SS"),
        (enter("01:00", arrives="00:59"), "arrives is before at"),
        ('{ do = "start_par" }', "at: Field required"),
        ('{ at = "01:00" }', "do: name the order"),
        ('"start_par"', "write it as"),
        (step("01:00", "close_incident"), "cannot close with someone inside"),
        (step("01:00", "assign", unit="E2", to="RIT"), "no unit E2"),
        (step("01:00", "tap", pad="in", unit="E2"), "no unit E2"),
        (step("01:00", "tap", pad="in"), "give one of"),
    ],
)
def test_a_mistake_names_its_step(write, mistake, cause):
    with pytest.raises(Refusal, match=rf"drill\.toml, step 2\b.*{cause}"):
        play(read_drill(write(enter("00:00"), mistake)))


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"members": CREW.replace("02", "1")}, "member 2: 1 is an earlier member's"),
        ({"members": CREW.replace('"02"', "2")}, "member 2: id: .*string"),
        ({"more": "[policy]\npar_mins = 5"}, "par_mins: not a known key; use par_minutes"),
        ({"until": "soon"}, "until: .*MM:SS"),
        ({"more": "oops\n"}, "not valid TOML.*line"),
    ],
)
def test_a_mistake_elsewhere_is_named(write, parts, cause):
    with pytest.raises(Refusal, match=cause):
        read_drill(write(**parts))


def test_the_command_prints_json_or_a_timeline_or_a_refusal(write):
    path = write(enter("02:00"), leave("31:00"), until="19:00")
    as_json = allout("replay", path, "--json")
    result = json.loads(as_json.stdout)
    assert result["alerts"][-1] == {
        **{"kind": "overdue", "subject": "1", "priority": "emergency"},
        **{"raised_s": 1080, "cleared_s": None},
    }
    assert (result["board"]["drill"], "step 2" in as_json.stderr) == (True, True)

    timeline = allout("replay", path).stdout
    assert " 18:00  EMERGENCY  overdue: Ana [b]Marsh\n" in timeline
    assert " 12:00             10 minutes into the incident\n" in timeline

    assert "well-run" in allout("replay").stdout
    refused = allout("replay", "no-such-drill")
    assert (refused.returncode, refused.stderr.count("\n")) == (1, 1)
