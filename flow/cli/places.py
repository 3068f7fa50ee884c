"""The options that say at which qualities of the channel to measure."""

from dataclasses import dataclass
from typing import Annotated

from typer import Option

import ldpcgen

from .command import Group
from .parsing import ebn0_values


@dataclass
class PlaceOptions(Group):
    ebn0: Annotated[
        str | None,
        Option(help="In dB, as 3.8,4.0 or as 3:4.4:0.1. Measured channels have their own."),
    ] = None
    crossover: Annotated[
        str | None, Option(metavar="P,...", help="For bsc, in place of --ebn0: as 0.04,0.05.")
    ] = None

    def __post_init__(self) -> None:
        if self.ebn0 is not None and self.crossover is not None:
            raise ldpcgen.InputError("--ebn0 and --crossover say the same thing; give one")
        if self.ebn0 is not None:
            ebn0_values(self.ebn0)

    def snrs_db(self, design: "ldpcgen.Design") -> list[float]:
        from ldpcgen.design.channels.bsc import Bsc

        channel, crossover = design.channel, self.crossover
        if self.ebn0 is not None:
            return ebn0_values(self.ebn0)
        if crossover is not None:
            if not isinstance(channel, Bsc):
                raise ldpcgen.InputError(
                    f"--crossover is not for {channel.model.name}; it needs a design for bsc"
                )
            rates = ebn0_values(crossover, "--crossover", "0.04,0.05", 30)
            return [channel.snr_at(rate) for rate in rates]
        if channel.measured_snr_db is None:
            option = "--crossover 0.04,0.05" if channel.is_hard else "--ebn0 3.8,4.0"
            raise ldpcgen.InputError(f"say where to simulate, as in {option}")
        return [channel.measured_snr_db]
