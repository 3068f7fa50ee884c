"""The folded decoder of the layered schedule."""
