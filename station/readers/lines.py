"""Finds ids in the text that a line or keyboard reader sends. No I/O: times are passed in."""

from collections.abc import Callable

from station.readers.formats import Format

# A reader sends a line in one burst, so what comes after a pause is never joined to it.
_PAUSE_S = 0.3
_REST_MAY_FOLLOW_S = 2.0
_ENDS = "\r\n\t\x03"
_PADDING = " \x02"
_LONGEST = 64


class Lines:
    def __init__(self, format: Format, misread: Callable[[str], None]) -> None:
        self._format = format
        self._misread = misread
        self._line = ""
        self._heard = 0.0
        self._dropped = ""
        self._dropped_at = 0.0

    def feed(self, text: str, now: float) -> list[str]:
        # Key events carry the wall clock, which can step either way.
        if abs(now - self._heard) > _PAUSE_S:
            self._pause()
        if abs(now - self._dropped_at) > _REST_MAY_FOLLOW_S and not self._line:
            self._dropped = ""
        tags = []
        for character in text:
            self._heard = now
            if character not in _ENDS:
                self._line += character if len(self._line) < _LONGEST else ""
            elif tag := self._end_line():
                tags.append(tag)
        return tags

    def _pause(self) -> None:
        line, self._line = self._line.strip(_PADDING), ""
        if line:
            self._dropped, self._dropped_at = line, self._heard
            self._misread(f"{line!a} had no end; set the reader to end each id with Enter")

    def _end_line(self) -> str | None:
        overlong = len(self._line) >= _LONGEST
        line, dropped = self._line.strip(_PADDING), self._dropped
        self._line = self._dropped = ""
        if not line:
            return None
        if dropped and self._format.tag(dropped + line):
            # The end of a long hex id can pass for a short one.
            self._misread(f"{line!a} may be the rest of a broken line; tap again")
            return None
        tag = None if overlong else self._format.tag(line)
        if tag is None:
            self._misread(
                f"{line!a} is not an id like {self._format.example}; "
                "if this happens at each tap, check the reader's settings against its format="
            )
        return tag
