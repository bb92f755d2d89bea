"""`allout demo`: the real hub, broker and stations, playing an invented house fire."""
