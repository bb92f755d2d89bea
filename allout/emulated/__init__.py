"""Emulated readers on pseudo-terminals, which the real drivers open like real ones."""
