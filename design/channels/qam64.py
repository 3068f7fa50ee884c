"""64-QAM."""

from .qam import Qam


class Qam64(Qam):
    axis_bits = 3
    description = "64-QAM over white Gaussian noise, with Gray mapping and max-log LLRs"
