"""Seeded random taps and orders of every kind, sensible or not."""

from tests.support.people import ANA, ANA_RING, BEN, CYR, DOT, E1, ELI, FAY, STRANGER, T2

TAGS = (ANA, ANA_RING, BEN, CYR, DOT, ELI, FAY, STRANGER, E1, T2)
PADS = ("in",) * 4 + ("out",) * 3 + ("check-in", "cab", "staging", "rehab")
MEMBERS = ("1", "2", "3", "004", "5", "6", f"tag:{STRANGER}", "guest:Pat")
UNITS = ("E1", "E1", "T2", "T2", "R3", "Manpower", "Crew 9")
PLACES = ("Division 1", "Hazmat Group", "RIT", "Rehab", "Staging", "Transit")
SIGNED = {"by": "IC", "reason": "Seen"}


def every_order(dice, fire):
    """The fields of one order of each kind."""
    member, other = dice.sample(MEMBERS, 2)
    unit, place, minutes = dice.choice(UNITS), dice.choice(PLACES), dice.choice([None, 2, 40])
    whom = dice.choice([{"member": member}, {"unit": unit}])
    kind, subject = dice.choice([*fire.ledger.alerts.holding] or [("alone", "1")])
    door = {"member": member, "door": "A"}
    return {
        "open_incident": {},
        "close_incident": {},
        "acknowledge": {"kind": kind, "subject": subject},
        "name_tag": {"tag": STRANGER, "member": member},
        "strike": SIGNED
        | dice.choice(
            [
                {"line": str(dice.randint(0, len(fire.lines)))},
                {"member": member, "last": dice.choice(["entry", "exit"])},
            ]
        ),
        "note": {"text": "Noted"},
        "set_riding_list": {"unit": unit, "members": [member, other]},
        "shift_change": {},
        "respond": {"unit": unit},
        "check_in": {"unit": unit} | dice.choice([{}, {"members": [member]}, {"outside": [other]}]),
        "add_guest": {"name": "Pat", "unit": unit},
        "move_member": {"member": member, "unit": unit},
        "merge_crews": {"unit": unit, "into": dice.choice(UNITS)},
        "check_out": whom,
        "enter": door,
        "exit": door,
        "account_for": {"member": member, "where": dice.choice(["inside", "outside"]), **SIGNED},
        "change_cylinder": {"member": member, "cylinder": dice.choice([None, 30, 60])},
        "gauge": {"member": member, "bar": dice.randint(0, 300)},
        "set_limit": {"unit": unit, "minutes": minutes, "reason": "Heat"},
        "set_zone": {"name": place, "minutes": minutes, "decon_minutes": 1, "reason": "Gas"},
        "hold_unfit": {"member": member, "reason": "Pulse"},
        "clear_unfit": {"member": member},
        "establish_command": {"name": "Elm", "commander": member},
        "transfer_command": {"to": member},
        "appoint": {"post": "operations", "officer": member},
        "organize": {"name": place, "supervisor": member, "branch": "Fire"},
        "assign": {"unit": unit, "to": place, "supervisor": dice.choice([None, member, "T2"])},
        "set_strategy": {"strategy": dice.choice(["offensive", "defensive"])},
        "set_level": {"level": 2},
        "benchmark": {"name": "under_control"},
        "set_objectives": {"objectives": ["Search"]},
        "report_can": {"unit": unit, "needs": "Water"},
        "declare_rescue": {},
        "end_rescue": {},
        "contact": {**whom, "answered": dice.random() < 0.4},
        "start_par": {},
        "report_par": {
            "unit": unit,
            "count": len(fire.crews.get(unit, ())) + (dice.random() < 0.2),
            "missing": [member] * (dice.random() < 0.2),
        },
        "report_missing": {"member": member},
        "mayday": dice.choice([whom, {}]),
        "update_mayday": {"member": member, "done": ["par"]},
        "resolve_mayday": dice.choice([whom, {}]) | SIGNED,
        "sudden_event": {},
        "evacuate": {},
        "end_evacuation": {},
    }
