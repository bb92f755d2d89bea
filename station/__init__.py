"""A door station: readers -> pads -> journal -> signal -> uplink."""
