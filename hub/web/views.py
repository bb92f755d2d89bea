"""The ledger as the API's JSON. These run on the writer's thread."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import islice
from typing import Any

from hub.accountability.alerts import Alert
from hub.accountability.equipment import Equipment, StationState
from hub.accountability.facts import Line, Tapped
from hub.accountability.ledger import Ledger
from hub.accountability.presence import time_of
from hub.accountability.rules import RULES
from hub.accountability.scene import Member, Scene, Stay, Visit
from hub.web.narration import narrate

Row = dict[str, Any]
Board = dict[str, Any]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_RANK = {kind: rank for rank, kind in enumerate(RULES)}
_LATEST = 8


@lru_cache(maxsize=4096)
def iso(ms: int | None) -> str | None:
    if ms is None:
        return None
    return (_EPOCH + timedelta(milliseconds=ms)).astimezone().isoformat(timespec="milliseconds")


class BoardView:
    """Keeps each member's row until the member changes, since most turns change none."""

    def __init__(self) -> None:
        self._rows: dict[str, tuple[Member, Row]] = {}

    def board(self, ledger: Ledger, equipment: Equipment, stations: list[str], now: int) -> Board:
        scene = ledger.scene
        heard = {station.id: station for station in equipment.stations}
        return {
            "now": iso(now),
            "incident": _incident(scene),
            "drill": ledger.policy.drill,
            "members": self._members(scene),
            "units": [
                {"id": unit.id, "members": list(unit.members), "assignment": None}
                for unit in scene.units.values()
            ],
            "stations": [_station(n, heard.get(n), now) for n in sorted({*stations, *heard})],
            "alerts": _alerts(ledger.alerts.holding.values(), ledger, now),
            "cleared": _alerts(ledger.alerts.unseen.values(), ledger, now),
            "latest": _latest(ledger),
        }

    def _members(self, scene: Scene) -> list[Row]:
        rows = {}
        for key, member in scene.members.items():
            if member.unit is not None:
                unconfirmed = scene.unconfirmed(member)
                was, row = self._rows.get(key, (None, {}))
                if was is not member or row["unconfirmed"] != unconfirmed:
                    row = _member(member, unconfirmed)
                rows[key] = (member, row)
        self._rows = rows
        return [row for _, row in rows.values()]


def entries(ledger: Ledger) -> list[Row]:
    found: list[tuple[str, Stay, Visit | None]] = []
    for key, member in ledger.scene.members.items():
        found += [(key, visit.stay, visit) for visit in member.visits]
        found += [(key, member.stay, None)] if member.stay else []
    return [
        {
            "member": member,
            "entered_at": iso(stay.entered_at),
            "entry_door": stay.door,
            "exited_at": iso(visit.exited_at) if visit else None,
            "exit_door": visit.exit_door if visit else None,
            "approximate": stay.approximate or (visit is not None and visit.exit.approximate),
        }
        for member, stay, visit in sorted(found, key=lambda entry: entry[1].entered_at)
    ]


def taps(ledger: Ledger) -> list[Row]:
    incident = ledger.scene.incident
    if incident is None:
        return []
    rows = [
        {
            "id": str(line.number),
            "station": line.fact.station,
            "pad": line.fact.pad,
            "tag": line.fact.tag,
            "at": iso(time_of(line.when, incident)),
            "approximate": line.when.approximate,
        }
        for line in ledger.timeline.newest_first(incident.id)
        if isinstance(line.fact, Tapped)
    ]
    return rows[::-1]


def _incident(scene: Scene) -> Row | None:
    if (incident := scene.incident) is None:
        return None
    return {
        "id": str(incident.id),
        "name": incident.name or f"Incident {incident.id}",
        "named": incident.name is not None,
        "level": incident.level,
        "opened_at": iso(incident.opened_at),
    }


def _member(member: Member, unconfirmed: bool) -> Row:
    stay = member.stay
    return {
        "id": member.profile.id,
        "name": member.profile.name,
        "rank": member.profile.rank,
        "unit": member.unit,
        "status": "inside" if stay else "outside",
        "door": stay.door if stay else None,
        "entered_at": iso(stay.entered_at) if stay else None,
        "due_at": iso(stay.due_at) if stay else None,
        "limit_s": stay.limit_ms / 1000 if stay else None,
        "approximate": bool(stay and stay.approximate),
        "exit_in_doubt": bool(stay and stay.exit_in_doubt),
        "exited_at": iso(member.visits[-1].exited_at) if member.visits and not stay else None,
        "stays_outside": member.stays_outside,
        "unconfirmed": unconfirmed,
    }


def _station(name: str, state: StationState | None, now: int) -> Row:
    online = state is not None and state.online(now)
    return {
        "id": name,
        "online": online,
        "backlog": state.backlog if state else 0,
        "readers": [
            {"pad": reader.pad, "ok": reader.ok, "problem": reader.problem}
            for reader in (state.readers if state else ())
        ],
        "silent_since": iso(state.heard_at) if state and not online else None,
    }


def _alerts(alerts: Iterable[Alert], ledger: Ledger, now: int) -> list[Row]:
    return [
        {
            "id": str(alert.id),
            "kind": alert.kind,
            "subject": alert.subject,
            "about": RULES[alert.kind].about,
            "name": _subject_name(alert, ledger),
            "priority": alert.priority,
            "detail": alert.detail,
            "raised_at": iso(alert.raised_at),
            "cleared_at": iso(alert.cleared_at),
            "acknowledged": alert.acknowledged(now, ledger.policy),
            "acknowledged_at": iso(alert.acknowledged_at),
            "acknowledged_by": alert.acknowledged_by,
        }
        for alert in sorted(alerts, key=lambda alert: (_RANK[alert.kind], alert.id))
    ]


def _subject_name(alert: Alert, ledger: Ledger) -> str:
    if RULES[alert.kind].about != "member":
        return alert.subject
    member = ledger.scene.members.get(alert.subject)
    profile = member.profile if member else ledger.roster.members.get(alert.subject)
    return profile.name if profile else alert.subject


def _latest(ledger: Ledger) -> list[Row]:
    incident = ledger.scene.incident
    if incident is None:
        return []
    told: Iterable[tuple[Line, str | None]] = (
        (line, narrate(line)) for line in ledger.timeline.newest_first(incident.id)
    )
    return [
        {
            "id": str(line.number),
            "at": iso(time_of(line.when, incident)),
            "approximate": line.when.approximate,
            "text": text,
        }
        for line, text in islice((pair for pair in told if pair[1]), _LATEST)
    ]
