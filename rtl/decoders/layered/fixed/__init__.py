"""The layered decoder of one code: a ROM holds every control signal of a pass."""
