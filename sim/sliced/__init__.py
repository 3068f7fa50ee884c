"""The bit-sliced kernels, which decode hundreds of frames at once, as the golden model does.

A lane is one bit position of a vector register, and holds one frame. A plane is a register: one bit
of a number, in all lanes. A `Number` is a list of planes, lowest bit first.
"""
