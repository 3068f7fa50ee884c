"""A decoder on another channel than the one that it was made for."""

import numpy as np
from scipy.special import expit

from ..channels import channel_for
from ..channels.bsc import Bsc
from ..channels.capacity import capacity, snr_for
from ..channels.model import ChannelModel
from ..support.errors import warn
from .design import Design
from .messages import hard_llr

_MOST_WRONG_SIGNS = 0.1


def on_channel(design: Design, model: ChannelModel) -> Design:
    """The same tables and thresholds, behind a receiver for `model`.

    Measured values and hard bits enter as `decode` takes them. Any other receiver's gain is set
    where its channel has the capacity that the design was made for.
    """
    if model == design.channel_model:
        return design
    if not design.kind.quantized:
        return design.model_copy(update={"channel_model": model})
    channel = channel_for(design.code, model)
    if channel.measured_snr_db is not None:
        llrs = design.channel.llrs_of(np.array(model.values), design.snr_db)
        model = model.model_copy(update={"heard": tuple(llrs.tolist())})
        snr_db = channel.measured_snr_db
        share = np.dot(model.shares, (llrs < 0) != np.less(model.llrs, 0))
        if share > _MOST_WRONG_SIGNS:
            warn(
                f"this design reads {share:.0%} of these samples with the wrong sign; check their "
                "unit and offset, or design with them as --channel"
            )
    elif isinstance(channel, Bsc) and design.channel.measured_snr_db is None:
        # A little more, as that LLR may be one of the thresholds.
        crossover = expit(-1.001 * hard_llr(design))
        snr_db = channel.snr_at(np.clip(crossover, 1e-9, channel.crossover(channel.worst)))
    else:
        snr_db = snr_for(channel, capacity(design.channel, design.snr_db))
    return design.model_copy(update={"channel_model": model, "design_ebn0": round(snr_db, 4)})
