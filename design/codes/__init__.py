"""A code: its graph, circulants, rank and encoder, and the PEG construction."""
