"""The officer's side of `allout hub ingest`: check the file, post it, and wait for the answer."""

import re
import time
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path

from hub.inbox.backdating import SLACK_MS, Claims, claimed_spans
from hub.inbox.folder import Answer, Inbox, Request, Slot
from wire.export import LARGEST_BYTES, Head, read_export, seal
from wire.files import is_running
from wire.refusal import Refusal
from wire.settings import read_text
from wire.uptime import SystemUptime

_POLL_S = 0.05
_SLOW_S = 10
_NEXT_START = "It takes the file in at its next start, and logs the result."


def prepare(
    file: Path, passwords: Mapping[str, str] | None, exported_at: str | None, trust_clock: bool
) -> Request:
    """With no passwords, any hub's station is accepted."""
    text = read_text(file, LARGEST_BYTES)
    export = read_export(text, str(file))
    if passwords is not None:
        _check_it_is_ours(file, export.head, passwords)
    claims = Claims(parse_time(exported_at) if exported_at else None, trust_clock)
    uptime, wall_ms = SystemUptime(), time.time_ns() // 1_000_000
    # A stopped hub could refuse it only to its log. The board's clock may be ahead of this one.
    claimed_spans(export, claims, max(wall_ms, claims.exported_at or 0))
    return Request(
        name=str(file),
        text=text,
        boot=uptime.boot,
        uptime_ms=uptime.ms(),
        wall_ms=wall_ms,
        exported_at=claims.exported_at,
        trust_clock=trust_clock,
    )


def hand_in(
    request: Request, folder: Path, dry_run: bool, confirm: Callable[[], bool] | None
) -> None:
    """`confirm` is asked before a running hub's board is changed."""
    if not is_running(folder, "hub"):
        if dry_run:
            raise Refusal(f"--dry-run needs the hub to be running on {folder}. Start it first.")
        if (request.exported_at or 0) > request.wall_ms + SLACK_MS:
            raise Refusal("--exported-at is in the future. Check its date.")
        _post(request, folder)
        print(f"The hub is not running on {folder}. {_NEXT_START}")
        return
    if dry_run or confirm:
        forecast = _ask(request.model_copy(update={"dry_run": True}), folder)
        if dry_run or forecast.changes_board:
            print(forecast.report, flush=True)
        if dry_run:
            return
        if confirm and forecast.changes_board and not confirm():
            raise Refusal(
                "Nothing was taken in. If these taps are old, add --exported-at or --trust-clock."
            )
    print(_ask(request, folder).report)


def parse_time(text: str) -> int:
    try:
        if not re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", text.strip()):
            raise ValueError
        moment = datetime.fromisoformat(text.strip())
        readings = {moment.replace(fold=fold).timestamp() for fold in (0, 1)}
    except (ValueError, OverflowError):
        raise Refusal(
            f"{text[:40]!r} is not a date and time. Write it as '2027-03-14 21:05', in this "
            "machine's time zone, or add an offset such as -05:00."
        ) from None
    if len(readings) > 1:
        raise Refusal(f"The clocks changed around {text}. Add its offset, such as -05:00.")
    return round(readings.pop() * 1000)


def _check_it_is_ours(file: Path, head: Head, passwords: Mapping[str, str]) -> None:
    password = passwords.get(head.station)
    if password is None or head.seal != seal(head.journal, password):
        why = "no such station" if password is None else "another station of that name"
        raise Refusal(
            f"{file} is from a station {head.station}, and this hub has {why}. Check --data. "
            "To take in the log of another hub's station, add --foreign."
        )


def _post(request: Request, folder: Path) -> Slot:
    try:
        return Inbox(folder).post(request)
    except OSError as error:
        raise Refusal(
            f"Cannot write in {folder} ({error.strerror}). Nothing was taken in."
        ) from None


def _ask(request: Request, folder: Path) -> Answer:
    slot = _post(request.model_copy(update={"awaited": True}), folder)
    slow_at: float | None = time.monotonic() + _SLOW_S
    while slot.request.exists():
        if not is_running(folder, "hub") and slot.request.exists():
            if request.dry_run:
                slot.request.unlink()
                raise Refusal("The hub has stopped. Nothing was taken in: run this again.")
            raise Refusal(f"The hub stopped before it had finished. {_NEXT_START}")
        if slow_at and time.monotonic() > slow_at:
            print("Still waiting for the hub. If this lasts, look at its log.", flush=True)
            slow_at = None
        time.sleep(_POLL_S)
    try:
        answer = Answer.model_validate_json(slot.answer.read_bytes())
    except FileNotFoundError:
        raise Refusal("The hub could not read the request. Upgrade and restart it.") from None
    slot.answer.unlink()
    slot.refused.unlink(missing_ok=True)
    if answer.refused:
        raise Refusal(answer.report)
    return answer
