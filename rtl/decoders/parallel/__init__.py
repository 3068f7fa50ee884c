"""The parallel architecture: a node for every bit and check, and an iteration a clock."""
