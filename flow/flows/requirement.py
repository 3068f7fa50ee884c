"""What a user needs of a decoder, and how it is set beside what was measured."""

from dataclasses import dataclass
from typing import NamedTuple

from ldpcgen.design import InputError
from ldpcgen.design.support.limits import require_range


class Finding(NamedTuple):
    requirement: str
    required: float
    measured: float
    met: bool
    method: str


def findings_table(findings: list[Finding]) -> list[list[str]]:
    def text(value: float) -> str:
        return f"{value:.3g}" if value < 1 else f"{value:,.1f}".removesuffix(".0")

    return [["requirement", "required", "measured", "met", "how"]] + [
        [name, text(required), text(measured), "yes" if met else "NO", method]
        for name, required, measured, met, method in findings
    ]


@dataclass(frozen=True)
class Requirement:
    """The options of `fit`. Without `ebn0`, the FER is required `max_loss` above sum-product's."""

    mbps: float
    clock_mhz: float | None
    device: str | None
    fer: float
    ebn0: float | None
    max_loss: float
    member: str | None

    def __post_init__(self) -> None:
        require_range("the throughput", self.mbps, 0.001, 10**8)
        require_range("the target FER", self.fer, 1e-15, 0.1)
        require_range("the loss", self.max_loss, 0, 10)
        if self.clock_mhz is not None:
            require_range("the clock frequency", self.clock_mhz, 1, 1000 if self.device else 10**4)
        elif not self.device:
            raise InputError("a throughput needs a clock; give --clock-mhz or --device")
