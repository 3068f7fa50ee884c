"""The unrolled architecture: nodes for every iteration, and a frame a clock."""
