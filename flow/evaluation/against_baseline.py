"""What a design saves against a baseline: so much area, so many dB."""

import math
from dataclasses import dataclass

from .comparison import Row


@dataclass(frozen=True)
class Saving:
    """Members
    -------
    area_ratio
        The design's gate equivalents over the baseline's.
    gain_db, margin_db
        How much less Eb/N0 the design needs for `target_fer`, and the half-width of a 95% interval
        for that. None unless both curves reach the target.
    """

    area_ratio: float
    gain_db: float | None
    margin_db: float | None
    target_fer: float
    sentence: str


def saving(row: Row, baseline: Row, target_fer: float) -> Saving:
    assert row.size and baseline.size
    ratio, other = row.size / baseline.size, baseline.design
    name = other.label
    if other.kind.min_sum and not other.kind.own_channel:
        name = "tuned " * other.tuned + f"{other.bits}-bit offset min-sum"
    area = f"{ratio:.2f} {'of' if ratio < 1 else 'times'} the gates of {name}"
    if row.ebn0 is None or baseline.ebn0 is None:
        missing = "the baseline's curve does not" if row.ebn0 is not None else "its curve does not"
        missing = "neither curve could" if row.ebn0 is baseline.ebn0 else missing
        sentence = f"{area}, and no figure in dB, as {missing} reach FER {target_fer:g}"
        sentence += "; raise --max-frames."
        return Saving(round(ratio, 4), None, None, target_fer, sentence)
    gain, margin = baseline.ebn0 - row.ebn0, math.hypot(row.margin, baseline.margin)
    sentence = f"{area}, and {abs(gain):.2f} dB {'worse' if gain < 0 else 'better'}"
    sentence += f" at FER {target_fer:g}"
    if abs(gain) < margin:
        sentence += f", which is within the {max(margin, 0.01):.2f} dB that chance can explain"
    return Saving(round(ratio, 4), round(gain, 4), round(margin, 4), target_fer, f"{sentence}.")
