"""The folded decoder for quasi-cyclic codes: a few serial nodes, and messages in RAM."""
