"""A few words back to the person who tapped."""

from hub.accountability.facts import NO_INCIDENT, Apparatus, Boarded, Line, Tapped, unknown_member
from hub.accountability.ledger import Ledger


def note_for(line: Line, ledger: Ledger) -> str:
    tap = line.fact
    if not isinstance(tap, Boarded) and (
        line.incident == NO_INCIDENT or not isinstance(tap, Tapped)
    ):
        return "logged, but part of no incident"
    pad = tap.pad if isinstance(tap, Tapped) else "cab"
    if isinstance(tap.holder, Apparatus):
        asks = ", NOBODY IS OUT: each member must tap their own tag" * (pad == "out")
        return f"{tap.holder.unit[:60]} ring{asks}"
    name = tap.holder.name[:60] if tap.holder else "UNKNOWN TAG"
    member = (tap.holder or unknown_member(tap.tag)).id
    if pad == "cab":
        lists = ledger.timeline.riding.at(line.when.epoch, line.when.latest)
        maybe = (rider.unit for rider, _ in lists.undated if rider.id == member)
        if unit := lists.unit_of(member) or next(maybe, None):
            return f"{name}, riding {unit[:20]}"
        return f"{name}, ON NO LIST: tap the apparatus ring first"
    if pad in ("staging", "rehab") and (here := ledger.scene.on_scene(member)) and here.stay:
        return f"{name}, STILL SHOWN INSIDE: tap OUT, then here"
    return name
