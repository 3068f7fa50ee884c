"""The layered decoder: P check nodes and P variable nodes process one circulant a clock.

`datapath` has the nodes and the RAMs, and `stages` says in which clock each needs which control.
Two cores drive them: `fixed` for one code, and `programmable` for a family of codes.
"""
