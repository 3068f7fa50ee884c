"""256-QAM."""

from .qam import Qam


class Qam256(Qam):
    axis_bits = 4
    description = "256-QAM over white Gaussian noise, with Gray mapping and max-log LLRs"
