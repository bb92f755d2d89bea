"""Parallax's 125 kHz reader, whose frames repeat while a tag is held and have no checksum."""

from station.readers.frames import PARALLAX
from station.readers.module import Module


class Parallax(Module):
    driver = "parallax"
    baud = 2400
    framings = (PARALLAX,)
    repeats = True
