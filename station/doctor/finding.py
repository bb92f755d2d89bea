"""One line of the doctor's report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    verdict: Literal["ok", "warn", "FAIL"]
    check: str
    words: str
    """What was seen and, unless all is well, the cure."""

    def __str__(self) -> str:
        return f"{self.verdict:<4}  {self.check:<11}  {' '.join(self.words.split())}"
