"""Members, apparatus and their tags: reading a CSV, and keeping what it says."""
