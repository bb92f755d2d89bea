import pytest

from tests.support.fire import Fire
from tests.support.people import ANA, BEN, CYR, E1, ELI, FAY, STRANGER, T2

DUE = ("par_due", "incident")


@pytest.fixture
def fire():
    """E1 has four, three of them inside. T2 has two, both inside."""
    fire = Fire().tap(0, "check-in", E1, T2).tap(20, "in", ANA, BEN, CYR, ELI, FAY)
    return fire.order(30, "assign", unit="T2", to="Division 2")


def states(fire):
    return {row["unit"]: row["state"] for row in fire.board()["par"]["roll"]}


def test_the_roll_has_everyone_on_scene_and_recalls_the_silent_at_the_end(fire):
    fire.order(40, "add_guest", name="Pat Doe").order(40, "check_in", unit="R3")
    fire.order(41, "assign", unit="E1", to="Division 1").order(50, "start_par")
    par = fire.board()["par"]
    assert {m for row in par["roll"] for m in row["members"]} == set(fire.scene.members)
    assert par["to_call"] == ["E1", "T2", "Manpower"]
    fire.order(55, "contact", unit="E1", answered=False)
    fire.order(56, "report_par", unit="T2", count=3, by="Division 2")
    assert fire.board()["par"]["to_call"] == ["Manpower", "E1", "T2"]
    assert states(fire) == {"E1": "no_answer", "T2": "mismatch", "Manpower": "waiting"}
    fire.order(60, "report_par", unit="E1", count=4).order(61, "report_par", unit="T2", count=2)
    assert fire.board()["par"]["completed_at"] is None
    fire.order(62, "report_par", unit="Manpower", count=1)
    assert fire.board()["par"]["completed_at"] == fire.board()["now"]


def test_a_count_without_the_driver_does_not_agree(fire):
    fire.order(50, "start_par").order(51, "report_par", unit="E1", count=3)
    assert fire.caution == "It reported 3, and the board has 4."
    assert fire.member("1")["vouched_at"] is None


def test_answers_from_before_a_mayday_do_not_count(fire):
    fire.order(50, "start_par").order(51, "report_par", unit="T2", count=2)
    fire.order(100, "mayday").order(110, "report_par", unit="E1", count=4)
    assert DUE in fire.holding
    fire.order(300, "report_par", unit="T2", count=2)
    assert fire.history("par_due", "par_unanswered") == [
        ("par_due", "incident", 100, 300),
        ("par_unanswered", "T2", 280, 300),
    ]


def test_answers_from_before_someone_goes_missing_by_the_clock_do_not_count(fire):
    fire.order(1000, "start_par").order(1001, "report_par", unit="T2", count=2)
    fire.order(1110, "report_par", unit="E1", count=4, missing=["1", "2"])
    assert (DUE in fire.holding, states(fire)) == (True, {"T2": "waiting", "E1": "missing"})


@pytest.mark.parametrize("count", [3, 4])
def test_answers_count_if_that_par_itself_found_the_member_missing(fire, count):
    fire.order(40, "add_guest", name="Pat Doe").order(50, "start_par")
    fire.order(51, "report_par", unit="T2", count=2)
    fire.order(52, "report_par", unit="E1", count=count, missing=["2"])
    fire.order(53, "report_par", unit="Manpower", count=1)
    assert fire.history() == [("missing", "2", 52, None), ("par_due", "incident", 52, 53)]
    assert [bool(fire.member(m)["vouched_at"]) for m in "123"] == [True, False, True]


def test_naming_one_missing_does_not_explain_two(fire):
    fire.order(50, "start_par").order(51, "report_par", unit="E1", count=2, missing=["2"])
    assert {("missing", "2"), ("par_mismatch", "E1")} <= fire.holding


def test_a_report_with_no_par_started_is_checked_and_completes_nothing(fire):
    fire.order(40, "sudden_event").order(50, "report_par", unit="E1", count=4)
    assert "none was started" in fire.caution
    fire.order(51, "report_par", unit="T2", count=2).until(600)
    assert (fire.holding & {DUE, ("contact_due", "E1")}, fire.scene.roll.running) == ({DUE}, None)


def test_a_unit_that_reports_people_the_board_has_never_seen_holds_the_par_open():
    fire = Fire().tap(0, "check-in", E1).order(20, "start_par")
    fire.order(21, "report_par", unit="T2", count=2).order(22, "report_par", unit="E1", count=4)
    assert (fire.holding, fire.scene.roll.completed_at) == ({("par_mismatch", "T2")}, None)
    fire.order(23, "check_in", unit="T2").order(24, "report_par", unit="T2", count=2)
    assert (fire.holding, fire.scene.roll.running) == (set(), None)


def test_nobody_escapes_the_roll_by_joining_a_crew_that_has_answered(fire):
    fire.order(50, "start_par").order(51, "report_par", unit="T2", count=2)
    fire.order(52, "move_member", member="1", unit="T2").order(53, "report_par", unit="E1", count=3)
    assert states(fire) == {"T2": "waiting", "E1": "agrees"}


def test_a_late_exit_shows_that_a_good_par_was_not(fire):
    fire.order(100, "start_par").order(101, "report_par", unit="T2", count=2)
    fire.tap(90, "out", ELI, door="C", arrives=120)
    assert fire.history("par_mismatch") == [("par_mismatch", "T2", 120, None)]


def test_a_late_exit_clears_missing_and_leaves_the_par_due():
    fire = Fire().tap(0, "in", ANA).tap(500, "out", ANA, door="C", arrives=1100)
    assert fire.history("missing", "par_due") == [
        ("missing", "1", 1080, 1100),
        ("par_due", "incident", 1080, None),
    ]


def test_an_answer_in_the_instant_after_the_alarm_does_not_clear_missing():
    fire = Fire().tap(0, "in", ANA).order(1080, "contact", member="1", answered=True)
    assert fire.history("missing") == [("missing", "1", 1080, None)]


def test_a_late_entry_calls_for_a_par_when_its_alarm_sounds():
    fire = Fire().order(0, "open_incident").order(1190, "start_par")
    fire.tap(10, "in", ANA, arrives=1300)
    assert fire.history("par_due") == [("par_due", "incident", 1300, None)]


def test_manpowers_answer_vouches_for_nobody():
    fire = Fire().tap(0, "in", STRANGER, "04FF0000000280")
    fire.order(30, "contact", unit="Manpower", answered=True)
    assert "by name" in fire.caution
    assert fire.until(600).history("contact_due") == [("contact_due", "Manpower", 600, None)]


def test_a_crewmate_reported_missing_is_no_company_on_the_radio(fire):
    fire.order(50, "report_missing", member="5").order(60, "contact", unit="T2", answered=True)
    assert [fire.member(m)["vouched_at"] for m in "56"] == [None, None]


@pytest.mark.parametrize(
    ("called", "missing"), [({"unit": "E1"}, False), ({"member": "1"}, True)], ids=["unit", "name"]
)
def test_the_crews_answer_breaks_a_run_of_calls_to_it_but_not_to_one_who_is_alone(called, missing):
    fire = Fire().tap(0, "in", ANA)
    for second in (10, 20, 30):
        fire.order(second - 5, "contact", unit="E1", answered=True)
        fire.order(second, "contact", answered=False, **called)
    assert (("missing", "1") in fire.holding) == missing


def test_accounting_for_someone_inside_restarts_the_calls():
    fire = Fire().tap(0, "in", ANA)
    for second in (10, 20, 30, 50, 60, 70):
        fire.order(second, "contact", member="1", answered=False)
        if second == 30:
            fire.order(40, "account_for", member="1", where="inside", by="IC", reason="Heard")
    assert fire.history("missing") == [("missing", "1", 30, 40), ("missing", "1", 70, None)]


@pytest.mark.parametrize(("went_in", "due"), [((), False), ((ANA,), True)])
def test_going_defensive_with_no_strategy_declared_needs_a_par_if_anyone_went_in(went_in, due):
    fire = Fire().order(0, "open_incident").tap(5, "in", *went_in)
    assert (DUE in fire.order(10, "set_strategy", strategy="defensive").holding) == due


def test_all_present_with_one_of_them_missing_finds_nobody_and_says_so(fire):
    fire.order(40, "report_missing", member="2").order(50, "report_par", unit="E1", count=4)
    assert (("missing", "2") in fire.holding, "Ben Oduya" in fire.caution) == (True, True)
