"""Searches over a decoder's integer tables. The caller supplies the score to minimize."""
