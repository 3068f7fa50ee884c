"""The receiver of rate-matched frames, which adds up what belongs to each bit."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design.standards.nr.link import Link
from ldpcgen.design.standards.nr.soft_buffer import MOST_VALUES, SoftBuffer

from ...support.errors import InputError, warn
from ...support.jit import Floats
from .receiver import Receiver
from .source import Block

# A short transmission makes long codewords, so blocks are cut to about this many of their bits.
_BLOCK_BITS = 1 << 20
# Infinite LLRs of both signs have no sum.
_LARGEST = 1e30


class Combiner(Receiver):
    """Receives the link's last transmission, after those in `earlier`. The scale is the sum's.

    Only one that `keeps` its sums has a `soft_buffer` at the end.
    """

    def __init__(
        self,
        link: Link,
        form: str | None,
        scale: float | None,
        positive_is_one: bool,
        assumed: bool = False,
        *,
        earlier: SoftBuffer | None = None,
        keeps: bool = False,
    ) -> None:
        super().__init__(link, form, scale, positive_is_one, assumed)
        self._link, self._matching, self._earlier = link, link.transmissions[-1], earlier
        self._places, self._stated = self._matching.positions, self.scale
        self._kept: list[NDArray[np.float32]] | None = [] if keeps else None
        self._weight = 1.0
        if earlier and earlier.scale and self.scale and earlier.scale != self.scale:
            self._weight = self.scale / earlier.scale
            warn(
                f"the soft buffer's scale is {earlier.scale:g} and this input's {self.scale:g}, so "
                "they are weighed accordingly; --llr-scale auto adds values as they are"
            )

    def blocks(self, source: Iterable[Block]) -> Iterator[Block]:
        length, count = self._matching.shape.n, 0
        held = len(self._earlier.sums) if self._earlier else None
        for block in source:
            count += len(block)
            if held is not None and count > held:
                break
            if self._kept is not None and count * length > MOST_VALUES:
                raise InputError(
                    f"a soft buffer holds at most {MOST_VALUES // length} frames of this code; "
                    "decode the input in parts"
                )
            yield from np.array_split(block, math.ceil(len(block) * length / _BLOCK_BITS))
        if held is not None and held != count:
            raise InputError(
                f"the soft buffer holds {held} frames, and the input has "
                f"{count if count < held else 'more'}; give the same frames, or another --harq file"
            )

    def soft_buffer(self) -> SoftBuffer:
        return SoftBuffer(self._link.transmissions, np.concatenate(self._kept or []), self._stated)

    def _received(self, block: Block) -> Block:
        return block

    def _combined(self, values: Floats) -> Floats:
        before = None
        if self._earlier:
            before = self._earlier.sums[self._frames : self._frames + len(values)].astype(float)
            before *= self._weight
        sums = self._matching.recover(values.clip(-_LARGEST, _LARGEST), before)
        if self._kept is not None:
            self._kept.append(sums.clip(-_LARGEST, _LARGEST).astype(np.float32))
        return sums[:, self._transmitted]

    def _level_use(self) -> Floats:
        link = self._link
        densities, bits = link.level_densities(link.snr_db), np.bincount(link.copies)
        use = np.average(list(densities.values()), axis=0, weights=bits[list(densities)])
        return np.asarray(use.sum(axis=0))
