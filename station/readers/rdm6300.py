"""The RDM6300, a 125 kHz module that sends its frame again and again while a tag is held."""

from station.readers.frames import ID12, RDM6300
from station.readers.module import Module


class Rdm6300(Module):
    driver = "rdm6300"
    baud = 9600
    # An ID-12 given this driver sends one frame a tap. Its own ending marks it, so one is enough.
    framings = (RDM6300, ID12)
    repeats = True
