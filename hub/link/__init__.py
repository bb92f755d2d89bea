"""The hub's side of MQTT: the broker, stations' clocks and health, and taking in taps."""
