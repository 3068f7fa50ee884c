"""Density evolution, and the quantizers that maximize mutual information (Mohr and Bauch)."""
