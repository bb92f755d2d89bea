"""Enrolling tags with a reader on the hub's own machine."""
