"""What follows DRIVER: in a reader's name: a device, then ?option=value&option=value."""

from collections.abc import Mapping
from typing import TypeVar

from wire.refusal import Refusal

T = TypeVar("T")


class Address:
    def __init__(self, text: str, example: str, options: tuple[str, ...] = ()) -> None:
        """`example` is a whole DRIVER:ADDRESS, shown when this one is wrong."""
        driver = example.partition(":")[0]
        self._whole = f"{driver}:{text}"
        self._example = example
        self.device, _, query = text.partition("?")
        if not self.device:
            raise Refusal(f"{driver} needs a device, such as {example}.")
        self.options: dict[str, str] = {}
        for option in query.split("&") if query else ():
            name, _, value = option.partition("=")
            if name not in options:
                known = f"Use {', '.join(options)}" if options else f"{driver} takes none"
                raise self.refusal(f"there is no option {name!r}. {known}")
            if not value or name in self.options:
                raise self.refusal(f"give {name} one value, as {name}=VALUE")
            self.options[name] = value

    def choice(self, name: str, choices: Mapping[str, T], default: str | None = None) -> T:
        value = self.options.get(name, default)
        if value is None or value not in choices:
            raise self.refusal(f"{name} must be one of {', '.join(choices)}")
        return choices[value]

    def flag(self, name: str) -> bool:
        return self.choice(name, {"yes": True, "no": False}, "no")

    def refusal(self, problem: str) -> Refusal:
        return Refusal(f"{self._whole}: {problem}. For example: {self._example}")
