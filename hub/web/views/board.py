"""The board: GET /api/board, and all that the WebSocket pushes."""

from itertools import islice

from hub.accountability.equipment import Equipment, StationState
from hub.accountability.fold import air, emergencies, rehab
from hub.accountability.ledger import Ledger
from hub.accountability.roster import Roster
from hub.accountability.scene import Member, Scene
from hub.accountability.scene.people import Gauge
from hub.web.views import command
from hub.web.views.alerts import alert_rows
from hub.web.views.lists import events
from hub.web.views.rows import Board, Row, iso

_LATEST = 8


class BoardView:
    """Keeps each member's row until something in it changes, since most turns change none."""

    def __init__(self) -> None:
        self._rows: dict[str, tuple[object, Row]] = {}
        self._roster: Roster | None = None
        self._revision = 0

    def board(self, ledger: Ledger, equipment: Equipment, stations: list[str], now: int) -> Board:
        scene = ledger.scene
        heard = {station.id: station for station in equipment.stations}
        every_station = sorted({*stations, *heard})
        return {
            "now": iso(now),
            "incident": _incident(scene),
            "drill": ledger.policy.drill,
            "words": ledger.policy.words.model_dump(),
            "members": self._members(ledger),
            "units": [_unit(ledger, unit) for unit in scene.units],
            "responding": [_away(ledger, *since) for since in scene.responding.items()],
            "released": [_away(ledger, *since) for since in scene.released.items()],
            "stations": [_station(name, heard.get(name), now) for name in every_station],
            "alerts": alert_rows(ledger.alerts.holding.values(), ledger, now),
            "cleared": alert_rows(ledger.alerts.unseen.values(), ledger, now),
            "command": command.command(scene),
            "par": command.par(scene),
            "maydays": command.maydays(scene),
            "evacuation": command.evacuation(scene, every_station),
            "notice": command.notice(scene, now),
            "latest": list(islice(events(ledger), _LATEST)),
            "roster": self._roster_summary(ledger.roster),
        }

    def _roster_summary(self, roster: Roster) -> Row:
        if roster is not self._roster:
            self._roster, self._revision = roster, self._revision + 1
        counts = {"members": roster.members, "units": roster.units, "tags": roster.tags}
        return {"revision": self._revision} | {name: len(of) for name, of in counts.items()}

    def _members(self, ledger: Ledger) -> list[Row]:
        scene = ledger.scene
        rows: dict[str, tuple[object, Row]] = {}
        for key, member in scene.members.items():
            if member.unit is not None:
                trouble = {
                    "missing": ("missing", key) in ledger.alerts.holding,
                    "mayday": bool(scene.maydays) and emergencies.in_mayday(scene, member),
                }
                source = (
                    member,
                    trouble,
                    scene.unconfirmed(member),
                    scene.place(member),
                    scene.policy,
                )
                was, row = self._rows.get(key, (None, {}))
                rows[key] = source, row if was == source else _member(scene, member, trouble)
        self._rows = rows
        return [row for _, row in rows.values()]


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


def _member(scene: Scene, member: Member, trouble: Row) -> Row:
    stay, profile = member.stay, member.profile
    work = stay.assignment if stay else None
    return {
        "id": profile.id,
        "name": profile.name,
        "rank": profile.rank,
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
        "unconfirmed": scene.unconfirmed(member),
        **trouble,
        "agency": profile.agency,
        "interior": profile.interior,
        "self_declared": profile.declared,
        "colour": scene.policy.tag_colours.of(profile.rank, profile.interior, member.borrowed_tag),
        "place": scene.place(member),
        "vouched_at": iso(stay.vouched_at) if stay and stay.vouched_at else None,
        "work": {"assignment": work.to, "task": work.task} if work else None,
        "unanswered": stay.own_calls + stay.crew_calls if stay else 0,
        "cylinder": air.rating(scene, member),
        "gauge": _gauge(member.gauge) if member.gauge else None,
        "rested_at": iso(rehab.rested_at(scene, member)),
        "unfit": member.unfit,
    }


def _gauge(gauge: Gauge) -> Row:
    return {
        "pressure": gauge.pressure,
        "unit": gauge.scale,
        "at": iso(gauge.at),
        "turn_back": round(gauge.full * gauge.turn_back_percent / 100),
    }


def _unit(ledger: Ledger, unit: str) -> Row:
    scene = ledger.scene
    work, limit = scene.assignments.get(unit), scene.limits.get(unit)
    return {
        "id": unit,
        "members": list(scene.units[unit].members) if unit in scene.units else [],
        "assignment": work.to if work else None,
        "task": work.task if work else None,
        "status": "assigned" if work else "on_scene",
        "agency": scene.agencies.get(unit) or ledger.roster.agencies.get(unit),
        "limit_s": limit.ms / 1000 if limit else None,
        "heard_at": iso(scene.heard.get(unit)),
    }


def _away(ledger: Ledger, unit: str, since: int) -> Row:
    status = "responding" if unit in ledger.scene.responding else "released"
    return _unit(ledger, unit) | {"status": status, "since": iso(since)}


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
