"""An invented department."""

ANA, ANA_RING, BEN, CYR, DOT, ELI, FAY = (
    "04AA0000000180",
    "04AA0000000181",
    "04AA0000000280",
    "04AA0000000380",
    "E0020799",
    "04AA0000000580",
    "04AA0000000680",
)
E1, T2, STRANGER = "04EE0000000180", "04EE0000000280", "04FF0000000180"

ROSTER = f"""\
id,name,agency,unit,rank,interior,cylinder,tags
1,Ana Marsh,Birch Hill FD,E1,Lieutenant,yes,30,{ANA};{ANA_RING}
2,Ben Oduya,Birch Hill FD,E1,Firefighter,yes,30,{BEN}
3,Cyr Bélanger,Birch Hill FD,E1,Firefighter,yes,45,{CYR}
004,Dot Kerrin,Birch Hill FD,E1,Driver,no,,{DOT}
5,Eli Tavares,Birch Hill FD,T2,Captain,yes,60,{ELI}
6,Fay Norling,Birch Hill FD,T2,Firefighter,,30,{FAY}
"""

APPARATUS = f"""\
unit,type,agency,tags
E1,Engine,Birch Hill FD,{E1}
T2,Truck,Birch Hill FD,{T2}
"""
