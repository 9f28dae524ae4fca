"""Many specs at once: their folders, their workers and their summary."""
