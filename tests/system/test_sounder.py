"""A real hub process drives its sounder. The pin is gpiozero's mock."""

import sys

from tests.support.site import allout, eventually

WITH_A_MOCK_PIN = """
import gpiozero
from gpiozero.pins.mock import MockFactory, MockPin
from allout.cli import main

class Told(MockPin):
    def _change_state(self, value):
        changed = super()._change_state(value)
        if changed and value:
            print(self, "on", flush=True)
        return changed

gpiozero.Device.pin_factory = MockFactory(pin_class=Told)
main()
"""


def test_a_mayday_sounds_with_no_browser_open(site):
    flags = "--data", site.data, "--http", site.http, "--mqtt", site.mqtt, "--sounder", "18"
    site.hub = site.run(sys.executable, "-c", WITH_A_MOCK_PIN, "hub", "serve", *flags)
    eventually(lambda: site.health() == 200)
    site.hub.said("GPIO18 on")  # its test at start
    site.order("mayday")
    site.hub.said("GPIO18 on", 12)  # twice as many as that test has
    assert site.client.post("/api/sounder/test").status_code == 200


def test_a_machine_with_no_gpio_says_so(site, monkeypatch):
    monkeypatch.setenv("GPIOZERO_PIN_FACTORY", "absent")
    flags = "--data", site.data, "--http", site.http, "--mqtt", site.mqtt, "--sounder", "18"
    result = allout("hub", "serve", *flags)
    assert (result.returncode, "needs GPIO" in result.stderr) == (1, True), result.stderr
