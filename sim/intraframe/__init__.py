"""Kernels that decode one frame at a time, with a circulant's checks in the lanes of a vector.

A long code's frame then stays in the cache, where hundreds of bit-sliced ones would not.
"""
