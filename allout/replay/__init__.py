"""Drills: a file of timed orders, run through the same core as the hub, in virtual time."""
