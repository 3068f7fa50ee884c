"""16-QAM."""

from .qam import Qam


class Qam16(Qam):
    axis_bits = 2
    description = "16-QAM over white Gaussian noise, with Gray mapping and max-log LLRs"
