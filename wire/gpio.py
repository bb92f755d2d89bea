"""GPIO pins through gpiozero, which is loaded only when one is wanted."""

import warnings
from typing import Protocol

NO_GPIO = "On a Raspberry Pi, install lgpio (pip install lgpio) and join the gpio group"


class PinFault(Exception):
    """A pin cannot be used. The message gives the cause."""


class NoGpio(PinFault):
    """This machine has no pins, or no library to drive them."""


class Pin(Protocol):
    value: bool

    def close(self) -> None: ...


def output(name: str, active_low: bool = False) -> Pin:
    """It starts off."""
    return _open("OutputDevice", name, active_high=not active_low)


def button(name: str) -> Pin:
    """A switch between the pin and ground. Its value is true while it is pressed."""
    return _open("InputDevice", name, pull_up=True)


def _open(device: str, name: str, **options: bool) -> Pin:
    import gpiozero

    try:
        with warnings.catch_warnings(action="ignore"):  # one for each pin library that it lacks
            pin: Pin = getattr(gpiozero, device)(name, **options)
    except gpiozero.BadPinFactory:
        raise NoGpio("no GPIO was found") from None
    except Exception as error:  # each pin library raises its own
        raise PinFault(str(error) or type(error).__name__) from None
    return pin
