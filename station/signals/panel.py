"""The lights, buzzer and buttons, on GPIO pins. A pin that fails is reported and left out."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import get_args

from station.signals.buttons import HOLD_MS, Button, ButtonName
from station.signals.patterns import Output
from wire import gpio
from wire.gpio import NoGpio, Pin, PinFault
from wire.settings import GpioSettings


class Panel:
    def __init__(self, faults: dict[str, str] | None = None) -> None:
        self.pins: dict[str, Pin] = {}
        self.faults = faults or {}
        self._buttons = {name: Button(hold_ms) for name, hold_ms in HOLD_MS.items()}
        self._shown: dict[Output, bool] = {}

    @property
    def problem(self) -> str:
        faults = self.faults.copy().items()
        return "; ".join(f"{name.replace('_', ' ')}: {cause}" for name, cause in faults)

    @property
    def mayday_being_held(self) -> bool:
        return self._buttons["mayday_button"].being_held

    def show(self, values: Mapping[Output, bool]) -> None:
        for name, on in values.items():
            if name in self.pins and (self._shown.get(name) != on or name in self.faults):
                with self._using(name):
                    self.pins[name].value = self._shown[name] = on

    def presses(self, now: int) -> list[ButtonName]:
        pressed = []
        for name, button in self._buttons.items():
            if name in self.pins:
                with self._using(name):
                    if button.sample(bool(self.pins[name].value), now):
                        pressed.append(name)
                    if button.is_stuck(now):
                        raise PinFault("it is stuck down")
        return pressed

    def close(self) -> None:
        for name, pin in self.pins.items():
            with suppress(Exception):
                if name in self._shown:
                    pin.value = False
                pin.close()

    @contextmanager
    def _using(self, name: str) -> Iterator[None]:
        try:
            yield
            self.faults.pop(name, None)
        except Exception as error:  # each pin library raises its own
            self.faults[name] = str(error) or type(error).__name__


def open_panel(settings: GpioSettings) -> Panel:
    """Raise NoGpio if the machine has no pins at all."""
    panel = Panel()
    for name in (*get_args(Output), *HOLD_MS):
        if pin := getattr(settings, name):
            active_low = name == "buzzer" and settings.buzzer_active_low
            try:
                panel.pins[name] = (
                    gpio.button(pin) if name in HOLD_MS else gpio.output(pin, active_low)
                )
            except NoGpio:
                raise
            except PinFault as fault:
                panel.faults[name] = f"cannot use {pin} ({fault}); give a free pin under [gpio]"
    return panel
