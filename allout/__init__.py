"""AllOut's root command, its demo, and the emulated readers that the demo uses."""
