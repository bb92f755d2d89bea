"""The hub at the command post: log on disk -> incident state -> alerts -> board."""
