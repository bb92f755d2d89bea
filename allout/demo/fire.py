"""The house fire on Elm Street. The department, its people and their tags are invented."""

from dataclasses import dataclass

POLICY = """\
drill = true
work_minutes = { 30 = 0.45, 45 = 0.7, 60 = 1 }
warn_minutes = 0.1
missing_after_minutes = 0.15
alone_minutes = 0.1
same_cylinder_minutes = 0.05
"""

ROSTER = """\
id,name,agency,unit,rank,interior,cylinder,tags
11,Rosa Lindqvist,Alder Creek FD,Engine 1,Lieutenant,yes,30,04D0000000110A
12,Tomás Adeyemi,Alder Creek FD,Engine 1,Firefighter,yes,30,04D0000000120A
13,Wen Halloran,Alder Creek FD,Engine 1,Firefighter,yes,30,04D0000000130A
14,Gus Petrakis,Alder Creek FD,Engine 1,Driver,no,,04D0000000140A
21,Maya Castellan,Alder Creek FD,Truck 2,Captain,yes,45,04D0000000210A
22,Idris Brennock,Alder Creek FD,Truck 2,Firefighter,yes,45,04D0000000220A
31,June Oyelaran,Alder Creek FD,Rescue 3,Lieutenant,yes,60,04D0000000310A
32,Karl Vasquez-Ito,Alder Creek FD,Rescue 3,Firefighter,yes,60,04D0000000320A
"""

APPARATUS = """\
unit,type,agency,tags
Engine 1,Engine,Alder Creek FD,04D0000000100A
Truck 2,Truck,Alder Creek FD,04D0000000200A
Rescue 3,Rescue,Alder Creek FD,04D0000000300A
"""

STATIONS = {"Command post": ("check-in",), "A": ("in", "out"), "C": ("in", "out")}

PADS = {
    "A in": ("A", "in"),
    "A out": ("A", "out"),
    "C in": ("C", "in"),
    "C out": ("C", "out"),
    "Check in": ("Command post", "check-in"),
}

TAGS = {
    **{row.split(",")[1]: row.split(",")[-1] for row in ROSTER.splitlines()[1:]},
    **{f"{row.split(',')[0]} ring": row.split(",")[-1] for row in APPARATUS.splitlines()[1:]},
    "Unknown tag": "04D0000000990A",
}


@dataclass(frozen=True)
class Step:
    second: float
    story: str
    pad: str = ""
    tags: tuple[str, ...] = ()
    assignments: tuple[tuple[str, str], ...] = ()


NAME = "Elm Street house fire"
SCRIPT = (
    Step(2, "Engine 1 arrives. Its ring checks in the crew.", "Check in", ("Engine 1 ring",)),
    Step(5, "Truck 2 and Rescue 3 check in.", "Check in", ("Truck 2 ring", "Rescue 3 ring")),
    Step(
        7,
        "Command gives out the work. Rescue 3 stands by as the RIT.",
        assignments=(("Engine 1", "Division 1"), ("Truck 2", "Division 2"), ("Rescue 3", "RIT")),
    ),
    Step(
        8,
        "Three from Engine 1 tap in at door A. Times are shortened: they have 27 seconds.",
        "A in",
        ("Rosa Lindqvist", "Tomás Adeyemi", "Wen Halloran"),
    ),
    Step(13, "Truck 2 goes in by door C, on one tap of its ring.", "C in", ("Truck 2 ring",)),
    Step(
        20,
        "Engine 1 comes out one short. Watch Tomás Adeyemi.",
        "A out",
        ("Rosa Lindqvist", "Wen Halloran"),
    ),
    Step(38, "Truck 2 comes out on time.", "A out", ("Maya Castellan", "Idris Brennock")),
    Step(45, "Tomás Adeyemi did not come out in time. Pick his tag below, then any OUT pad."),
    Step(80, "Tomás Adeyemi taps out at door C. Any door will do.", "C out", ("Tomás Adeyemi",)),
    Step(86, "That is the whole fire. The pads are yours: try an unknown tag, or a ring on OUT."),
)
