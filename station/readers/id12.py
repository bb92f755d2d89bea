"""The ID-12 and ID-20, 125 kHz modules that send one frame for each tap, in their ASCII mode."""

from station.readers.frames import ID12
from station.readers.module import Module


class Id12(Module):
    driver = "id12"
    baud = 9600
    framings = (ID12,)
    repeats = False
