"""Decodes any number of frames in constant memory, exactly as the golden model would."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design import Design
from ldpcgen.design.readers.frames.receiver import Receiver
from ldpcgen.design.readers.frames.source import Block
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.jit import Bytes
from ldpcgen.sim.golden.decoding import Decoded, decode

# Enough frames at once to keep the kernels' lanes busy.
_GROUP_BITS, _MIN_GROUP_FRAMES = 1 << 22, 512
# Up to so many edges in all frames, the golden model is done long before the kernels have compiled.
_SHORT_EDGES = 1 << 20


class Group(NamedTuple):
    """The channel messages of several frames, and which of those frames are erased."""

    messages: Bytes
    erased: NDArray[np.bool_]


def decode_stream(
    design: Design, blocks: Iterable[Block], receiver: Receiver
) -> Iterator[tuple[Decoded, NDArray[np.bool_]]]:
    """The results of one group of frames after another, and which of those frames are erased."""
    size = max(_MIN_GROUP_FRAMES, _GROUP_BITS // design.code.n)
    groups = _groups(map(receiver.messages, receiver.blocks(blocks)), size)
    first = next(groups)
    kernels = None
    if len(first.messages) >= min(size, max(8, _SHORT_EDGES // design.code.edges) + 1):
        from ldpcgen.sim.sliced.given_frames import GivenFrames

        kernels = GivenFrames(design)
    sign_is_checked = False
    for group in chain([first], groups):
        result = kernels.decode(group.messages) if kernels else decode(design, group.messages)
        if not (sign_is_checked or group.erased.all()):
            sign_is_checked = True
            _check_sign(design, group, result)
        yield result, group.erased


def _groups(blocks: Iterable[tuple[Bytes, NDArray[np.bool_]]], size: int) -> Iterator[Group]:
    pending, count = [], 0
    for block in blocks:
        pending.append(block)
        count += len(block[0])
        if count >= size:
            yield Group(*map(np.concatenate, zip(*pending, strict=True)))
            pending, count = [], 0
    if pending:
        yield Group(*map(np.concatenate, zip(*pending, strict=True)))


def _check_sign(design: Design, group: Group, result: Decoded) -> None:
    """If most frames fail but a few of them decode when negated, warn of the sign convention."""
    failed = np.flatnonzero(~result.parity_ok & ~group.erased)
    if 2 * len(failed) <= np.count_nonzero(~group.erased):
        return
    few = group.messages[failed[: min(8, 1 + _SHORT_EDGES // 8 // design.code.edges)]]
    if decode(design, few ^ design.channel_levels).parity_ok.mean() > 0.5:
        warn(
            "most frames fail, but decode with every sign inverted; "
            "add or drop --positive-is-one, or invert hard bits"
        )
