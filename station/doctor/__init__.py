"""`allout station doctor`: what is wrong with this station, and the cure for each fault."""
