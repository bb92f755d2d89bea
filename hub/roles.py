"""What each kind of sign-in may do. Every role may look."""

from enum import StrEnum

_AT_THE_DOOR = ("enter", "exit", "change_cylinder", "gauge", "report_missing", "mayday")


class Role(StrEnum):
    COMMAND = "command"
    ENTRY = "entry"
    VIEW = "view"

    def may(self, order: str) -> bool:
        return self is Role.COMMAND or (self is Role.ENTRY and order in _AT_THE_DOOR)
