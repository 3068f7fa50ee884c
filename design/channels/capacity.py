"""A channel's capacity, and the Shannon limit: the `snr_db` below which no code can work."""

from collections.abc import Mapping

import numpy as np
from scipy.special import entr

from .channel import Channel

_LEVELS, _HALVINGS = 64, 16


def capacity_limit(channel: Channel, information: float, bits: Mapping[int, float]) -> float:
    """The `snr_db` at which `bits`, counted by their number of copies, carry this `information`."""
    low, high = channel.worst, channel.best
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        carried = sum(count * capacity(channel, middle, copies) for copies, count in bits.items())
        low, high = (middle, high) if carried < information else (low, middle)
    return high


def snr_for(channel: Channel, information: float) -> float:
    """The `snr_db` at which the capacity of one transmitted bit is `information`."""
    return capacity_limit(channel, information, {1: 1})


def capacity(channel: Channel, snr_db: float, copies: int = 1) -> float:
    largest = channel.largest_llr(snr_db) / channel.gain(snr_db) * copies**0.5
    density = channel.combined_density(np.linspace(0, largest, _LEVELS)[1:], snr_db, copies)
    return float(1 - (entr(density).sum() - entr(density.sum(axis=0)).sum()) / np.log(2))
