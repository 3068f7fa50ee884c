"""The paper, recomputed: P. Mohr and G. Bauch, arXiv:2205.01503."""
