from dataclasses import replace

import pytest

from tests.support.fire import Fire
from tests.support.people import ANA, BEN, CYR, E1, ELI, FAY, STRANGER, T2
from wire.refusal import Refusal


def statuses(fire):
    board = fire.board()
    return {u["id"]: u["status"] for key in ("responding", "units", "released") for u in board[key]}


def spans(fire):
    return {subject for kind, subject in fire.holding if kind == "span_of_control"}


def test_a_unit_responds_arrives_is_assigned_and_is_released():
    fire = Fire().order(0, "respond", unit="E1").order(0, "respond", unit="T2")
    fire.order(5, "assign", unit="T2", to="RIT")
    assert (statuses(fire), fire.crews) == ({"E1": "responding", "T2": "responding"}, {})
    assert statuses(fire.tap(10, "check-in", E1, T2)) == {"E1": "on_scene", "T2": "assigned"}
    assert statuses(fire.order(30, "check_out", unit="T2"))["T2"] == "released"
    assert statuses(fire.tap(40, "check-in", T2))["T2"] == "on_scene"


def test_two_agencies_both_have_an_e1():
    fire = Fire()
    fire.ledger.roster = replace(fire.ledger.roster, agencies={"E1": "Birch Hill FD"})
    fire.order(0, "check_in", unit="E1", agency="birch hill fd")
    guests = {"guests": ["Sam Quill", "Lee Dunmore"], "outside": ["Lee Dunmore"]}
    fire.order(1, "check_in", unit="E1", agency="Fox Hollow FD", **guests)
    fire.order(2, "enter", member="guest:Sam Quill", door="A")
    assert fire.crews == {
        "E1": {"1", "2", "3", "004"},
        "E1 (Fox Hollow FD)": {"guest:Sam Quill", "guest:Lee Dunmore"},
    }
    assert (fire.due("guest:Sam Quill"), fire.member("guest:Lee Dunmore")["stays_outside"]) == (
        *(962, True),
    )


def test_two_guests_are_never_taken_for_one():
    fire = Fire().order(0, "add_guest", name="Sam Quill", unit="T2")
    for do, fields in [
        ("add_guest", {"name": "Sam Quill"}),
        ("check_in", {"unit": "L9", "guests": ["Sam Quill"]}),
        ("check_in", {"unit": "L9", "guests": ["Jo", "Jo"]}),
    ]:
        with pytest.raises(Refusal, match="tell them apart"):
            fire.order(1, do, **fields)


def test_splitting_and_merging_move_no_clock_and_take_nobody_out():
    fire = Fire().order(0, "check_in", unit="E1", outside=["004"]).tap(10, "in", E1)
    fire.tap(20, "in", ELI, FAY).order(100, "move_member", member="3", unit="Search 1")
    fire.order(200, "move_member", member="6", unit="search 1")
    fire.order(300, "merge_crews", unit="E1", into="T2")
    assert fire.crews == {"E1": set(), "T2": {"1", "2", "004", "5"}, "Search 1": {"3", "6"}}
    assert [fire.due(member) for member in "12356"] == [970, 970, 1450, 1940, 980]
    assert fire.member("004")["stays_outside"]
    assert fire.history("alone") == [("alone", "3", 160, 200), ("alone", "5", 260, 300)]


def test_manpower_must_be_made_a_crew_before_it_is_given_work():
    with pytest.raises(Refusal, match="not a crew"):
        Fire().tap(0, "check-in", ANA).order(20, "assign", unit="Manpower", to="RIT")


def test_members_tap_into_staging_and_the_last_takes_the_unit():
    fire = Fire().order(0, "assign", unit="T2", to="RIT").tap(10, "staging", ELI, STRANGER)
    assert [fire.member(m)["place"] for m in ("5", "6", f"tag:{STRANGER}")] == [
        *("Staging", "RIT", "Staging")
    ]
    assert fire.tap(20, "staging", FAY).scene.assigned_to("T2") == "Staging"


@pytest.mark.parametrize("word", ["rit", "FAST", "fast"])
def test_the_departments_word_for_the_rit_is_the_rit(word):
    fire = Fire(words={"rit": "FAST"}).order(0, "assign", unit="T2", to=word).tap(9, "in", ANA)
    assert fire.history("no_rit") == []
    assert fire.board()["latest"][1]["text"] == "T2 assigned to FAST"


def test_span_of_control_follows_the_chain_of_command():
    fire = Fire(span_of_control=2).order(0, "establish_command", commander="Chief Imrie")
    fire.order(0, "appoint", post="safety", officer="Lt Amsel")
    for unit in "ABC":
        fire.order(1, "check_in", unit=unit, guests=[unit])
        fire.order(1, "assign", unit=unit, to=f"Division {unit}", supervisor=f"Capt {unit}")
    assert spans(fire) == {"Chief Imrie"}
    assert spans(fire.order(2, "appoint", post="operations", officer="5")) == {"5"}
    for unit in "AB":
        fire.order(3, "organize", name=f"division {unit}", supervisor=f"Capt {unit}", branch="Fire")
    assert spans(fire) == {"5"}
    assert spans(fire.order(4, "organize", name="Fire", supervisor="Chief Hale")) == set()
    with pytest.raises(Refusal, match="no other branch"):
        fire.order(5, "organize", name="Fire", branch="Division A")


def test_a_member_given_a_post_is_on_the_roll_until_they_check_out():
    fire = Fire().order(0, "open_incident").order(1, "appoint", post="Safety", officer="5")
    assert fire.crews == {"T2": {"5"}}
    assert fire.board()["command"]["posts"] == {"safety": {"id": "5", "name": "Eli Tavares"}}
    assert fire.order(2, "check_out", member="5").board()["command"]["posts"] == {}


def test_command_changes_hands_only_by_transfer_and_with_a_briefing():
    fire = Fire().order(0, "establish_command", name="Elm", channel="Tac 2", commander="1")
    fire.order(0, "set_objectives", objectives=["Search"]).order(0, "benchmark", name="360")
    fire.order(0, "assign", unit="E1", to="Division 1", task="Attack").tap(60, "in", BEN, CYR)
    fire.order(70, "respond", unit="T2").order(80, "report_missing", member="2")
    with pytest.raises(Refusal, match="Use transfer_command"):
        fire.order(90, "establish_command", commander="Chief Imrie")
    fire.order(300, "transfer_command", to="Chief Imrie", briefing="Hydrant is dry.")
    command = fire.board()["command"]
    assert (command["commander"]["name"], command["channel"]) == ("Chief Imrie", "Tac 2")
    assert command["briefing"] == [
        "Missing: Ben Oduya.",
        "5 min in. Strategy: not declared.",
        "Objectives: Search.",
        "Benchmarks: 360 done.",
        "No PAR yet.",
        "E1: Division 1 (Attack); 2 of 4 inside, first due out in 12 min.",
        "Responding: T2.",
        "Hydrant is dry.",
    ]


def test_a_lower_level_switches_nothing_off():
    fire = Fire().tap(0, "in", ANA).order(10, "set_level", level="I").until(960)
    assert (fire.scene.incident.level, ("overdue", "1") in fire.holding) == (1, True)


def test_the_elapsed_time_is_a_notice_and_no_alert():
    fire = Fire().order(0, "open_incident")
    assert fire.until(599.999).board()["notice"] is None
    assert fire.until(600).board()["notice"]["text"] == "10 minutes into the incident"
    assert fire.holding == set()


def test_nothing_of_one_incidents_organisation_reaches_the_next():
    fire = Fire().order(0, "assign", unit="E1", to="RIT", supervisor="Capt Hale")
    fire.order(1, "evacuate").order(2, "start_par").order(3, "benchmark", name="under_control")
    fire.order(4, "close_incident").order(5, "open_incident")
    assert replace(fire.scene, incident=None) == Fire().scene


def test_an_order_that_needs_an_incident_says_so():
    with pytest.raises(Refusal, match="No incident is open"):
        Fire().order(0, "start_par")
