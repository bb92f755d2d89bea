"""What `allout replay` prints."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from rich.console import Console

from allout.replay.drill import Drill, read_drill
from allout.replay.player import Event, Replay, clock, play
from hub.web.views import Row
from wire.refusal import Refusal

BUILT_IN = {path.stem: path for path in sorted((Path(__file__).parent / "drills").glob("*.toml"))}

_STYLES = {"emergency": "bold red", "warning": "yellow", "advisory": "dim"}
_PLURALS = {"emergency": "emergencies", "warning": "warnings", "advisory": "advisories"}


def list_drills() -> None:
    for name, path in BUILT_IN.items():
        print(f"{name:<18} {read_drill(path).title}")
    print(f"\nRun one with: allout replay NAME. To write your own, copy one from\n{path.parent}")


def replay_drill(name: str, as_json: bool) -> None:
    path = Path(name)
    if not path.exists():
        if name not in BUILT_IN:
            raise Refusal(f"There is no file {name}. The built-in drills: {', '.join(BUILT_IN)}.")
        path = BUILT_IN[name]
    drill = read_drill(path)
    replay = play(drill)
    if unplayed := [str(step.number) for step in drill.steps if step.arrives > drill.until]:
        print(f"Not played, since until comes first: step {', '.join(unplayed)}", file=sys.stderr)
    if as_json:
        print(json.dumps({"alerts": replay.alerts, "board": replay.board}, indent=2))
        return
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    for text, style in _timeline(drill, replay):
        console.print("".join(c if c.isprintable() else " " for c in text), style=style)


def _timeline(drill: Drill, replay: Replay) -> Iterator[tuple[str, str]]:
    yield drill.title, "bold"
    for event in replay.events:
        label, text, style = _event(event)
        yield f"{clock(event.ms):>6}  {label:<9}  {text}", style
    board = replay.board
    inside = [member["name"] for member in board["members"] if member["status"] == "inside"]
    raised = Counter(alert["priority"] for alert in replay.alerts)
    counts = (
        f"{raised[one]} {one if raised[one] == 1 else more}" for one, more in _PLURALS.items()
    )
    yield "", ""
    yield f"Inside at {clock(drill.until)}: {', '.join(inside) or 'nobody'}", "bold"
    yield f"Still holding: {'; '.join(map(_title, board['alerts'])) or 'nothing'}", "bold"
    yield f"Raised: {', '.join(counts)}", "bold"


def _event(event: Event) -> tuple[str, str, str]:
    if (alert := event.alert) is None:
        return "", event.text, ""
    if event.cleared:
        return "cleared", _title(alert), "dim"
    priority, text = alert["priority"], ". ".join(filter(None, (_title(alert), alert["detail"])))
    if (known := alert["last_known"]) and known["entered_at"]:
        left = round(known["air_left_s"] * 1000)
        air = f"{clock(left)} of air time left" if left >= 0 else f"{clock(-left)} past air time"
        text += f" {clock(round(known['inside_s'] * 1000))} inside, {air}."
    return priority if priority == "advisory" else priority.upper(), text, _STYLES[priority]


def _title(alert: Row) -> str:
    return alert["kind"] if alert["name"] == "incident" else f"{alert['kind']}: {alert['name']}"
