"""Errors that are the user's to fix, and so are shown without a traceback."""

from pydantic import ValidationError

_MOST_PROBLEMS = 5


class Refusal(Exception):
    """Bad input or a broken precondition. The message gives the cause and the cure."""


def explain(error: ValidationError) -> str:
    """Name each bad field and what is wrong with it, without echoing the input."""
    problems = []
    for problem in error.errors()[:_MOST_PROBLEMS]:
        where = ".".join(str(part) for part in problem["loc"])
        what = problem["msg"].removeprefix("Value error, ")
        if problem["type"] == "extra_forbidden":
            what = "not a known key; check its spelling"
        problems.append(f"{where}: {what}"[:300] if where else what[:300])
    return "; ".join(problems)
