"""How much more SNR a decoder needs than sum-product with the same schedule and iterations."""

from typing import Any

import numpy as np

from ldpcgen.design import Design, design_decoder
from ldpcgen.design.support.progress import Progress, no_progress

from .stopping import Stop
from .waterfall import snr_for_fer

LOSS_FER = 1e-2
_SEED = 0x1055
# Edges times iterations for one point of an estimate: a second or two of sum-product.
_WORK, _FRAMES, _ERRORS = 2e9, (1024, 50_000), (20, 500)
# The recommended design is chosen by its loss, which is then stated too.
_known: dict[tuple[str, float], float] = {}


def sum_product_for(design: Design) -> Design:
    """It has `design`'s SNR, which tells a curve where to begin."""
    options: dict[str, Any] = {"schedule": design.schedule, "iterations": design.iterations}
    reference = design_decoder(design.code, "bp", **options, channel=design.channel_model)
    return reference.model_copy(update={"design_ebn0": design.design_ebn0})


def affordable(design: Design, effort: float = 1) -> Stop:
    """The limits of a point that sum-product can simulate in seconds."""
    frames = np.clip(effort * _WORK / design.code.edges / design.iterations, *_FRAMES)
    return Stop(int(np.clip(frames * LOSS_FER, *_ERRORS) * effort**0.5), int(frames * effort**0.5))


def needed_snr(design: Design, jobs: int | None, effort: float = 1) -> float:
    """For `LOSS_FER`; the channel's highest if the decoder never gets there."""
    if (key := (design.fingerprint, effort)) not in _known:
        stop = affordable(design, effort)
        _known[key] = snr_for_fer(design, LOSS_FER, stop, _SEED, jobs, bounds=True)
    return _known[key]


def loss_db(
    design: Design, jobs: int | None, effort: float = 1, progress: Progress = no_progress
) -> float | None:
    """At `LOSS_FER`, to about 0.04 dB. None if the decoder never gets there."""
    if not design.kind.quantized:
        return 0.0
    progress(f"comparing {design.code.name} with sum-product", 0)
    needed = needed_snr(design, jobs, effort)
    if needed >= design.channel.best - 0.5:
        return None
    # Near the waterfall, whatever floor the design has.
    start = max(min(needed, design.snr_db) - 0.2, design.channel.worst)
    reference = sum_product_for(design).model_copy(update={"design_ebn0": start})
    return round(needed - needed_snr(reference, jobs, effort), 3)
