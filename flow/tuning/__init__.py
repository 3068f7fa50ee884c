"""Tuning by simulation: for the waterfall, the floor or a family; and the recommended design."""
