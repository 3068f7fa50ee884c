"""The options that say which decoder to design, and the designing of it for a code or a family."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import ldpcgen
from ldpcgen.design import InputError
from ldpcgen.design.record.kinds import CHECK_KINDS, VARIABLE_KINDS, decoder_kind
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.files import require_writable
from ldpcgen.design.support.progress import Progress

from .command import Group, TypedOptions, flag, option
from .options import CHANNELS, CodeOptions, require_other_file

_DECODERS = "CHECK-VARIABLE, with check in {} and variable in {}; or oms; or bp.".format(
    *(", ".join(kind.name for kind in kinds) for kinds in (CHECK_KINDS, VARIABLE_KINDS))
)
# Is called with an untuned design or family, to refuse what it can before the time of tuning.
EarlyCheck = Callable[[Any], None]


@dataclass
class DesignOptions(Group):
    """Named as the arguments of `design_decoder` and `explore`."""

    decoder: str | None = option(f"{_DECODERS} [default: a recommended design, tuned]")
    bits: int | None = option("Width of a message: 2 to 5, or 6 if layered. --decoder needs it.")
    channel_bits: int | None = option(
        "Width of a channel value, 2 to 8, within --internal-bits. "
        "[default: --bits, or as recommended]"
    )
    internal_bits: int | None = option("Width of a translated value, 4 to 10. [default: 8]")
    schedule: str = option("flooding or layered.", "flooding")
    posterior_bits: int | None = option(
        "Width of a layered decoder's sums. [default: as recommended; with --decoder, 2 more than "
        "--channel-bits, at least 7 except in oms, and more if that ruins the decoder]"
    )
    iterations: int = option("The most iterations, up to 255.", defaults.ITERATIONS)
    channel: str = option(CHANNELS, "awgn", metavar="NAME|FILE")
    design_ebn0: float | None = option("Eb/N0 in dB to design at. [default: found by search]")
    tuned: bool = flag("--tune", "Search for better and smaller tables.")
    static_tables: bool = flag("--static-tables", "Tune one set of tables for all iterations.")
    target_fer: float | None = option(
        "Then tune for the floor near this frame error rate, as 1e-8."
    )

    @property
    def tunes(self) -> bool:
        return self.decoder is None or self.tuned or self.static_tables

    @property
    def input_files(self) -> list[str]:
        return [self.channel] if Path(self.channel).is_file() else []

    def warn_of_unused(self, typed: TypedOptions, *for_hardware: str) -> None:
        if self.decoder is None:
            return
        kind, circumstance = decoder_kind(self.decoder), f"with --decoder {self.decoder}"
        if not kind.quantized:
            widths = "bits", "channel_bits", "internal_bits", "posterior_bits"
            typed.warn_unused(circumstance, *widths, "design_ebn0", *for_hardware)
        elif kind.min_sum:
            typed.warn_unused(circumstance, "internal_bits")
            if self.bits and (self.channel_bits or 0) > self.bits + 2:
                warn(
                    "in oms the channel has the messages' step, so more than "
                    f"--channel-bits {self.bits + 2} adds gates and only range that goes unused"
                )

    def _without(self, *names: str) -> dict[str, Any]:
        left_out = "tuned", "static_tables", "target_fer", *names
        return {name: value for name, value in self.arguments().items() if name not in left_out}

    def design(
        self, code: "ldpcgen.Code", jobs: int | None, progress: Progress, *checks: EarlyCheck
    ) -> "tuple[ldpcgen.Design, str | None]":
        """The design, and the reason for it if the user left the choice to us."""
        from ldpcgen.design.channels import channel_for
        from ldpcgen.design.readers.samples import channel_model

        if self.target_fer is not None:
            from ldpcgen.sim.floor.estimation import require_estimable
            from ldpcgen.tuning.floor import require_target

            require_target(self.target_fer)
            checks = require_estimable, *checks
        model, reason = channel_model(self.channel), None
        options: dict[str, Any] = dict(self._without(), channel=model)
        tuning: dict[str, Any] = {"jobs": jobs, "progress": progress}
        if self.decoder is not None:
            design = ldpcgen.design_decoder(code, **options, progress=progress)
        elif checks:
            # The baseline's kind, which must fit the same hardware, and needs no search.
            draft = {name: options[name] for name in ("schedule", "iterations", "channel")}
            if not channel_for(code, model).is_hard:
                draft["channel_bits"] = max(self.channel_bits or 0, 4)
            design = ldpcgen.design_decoder(code, "oms", bits=4, design_ebn0=4.0, **draft)
        if self.tunes or self.target_fer is not None:
            for check in checks:
                check(design)
        if self.decoder is None:
            design, reason = ldpcgen.recommend(code, **options, **tuning)
        elif design.rules.has_posteriors and design.kind.quantized and self.posterior_bits is None:
            from ldpcgen.tuning.confirmation import with_enough_posterior

            design = with_enough_posterior(design, self.design_ebn0, **tuning)
        tuning["static_tables"] = self.static_tables
        if self.decoder is not None and self.tunes:
            design = ldpcgen.tune(design, **tuning)
        if self.target_fer is not None:
            design, improvement = ldpcgen.lower_floor(design, self.target_fer, **tuning)
            reason = f"{reason or ''} {improvement}".strip()
        return design, reason

    def family(
        self,
        source: str,
        code_options: CodeOptions,
        output: Path,
        typed: TypedOptions,
        jobs: int | None,
        progress: Progress,
        *checks: EarlyCheck,
    ) -> "tuple[ldpcgen.Family, str | None]":
        """The family of the codes that `source` names, to be saved as `output`; and the reason."""
        from ldpcgen.tuning.budget import Budget
        from ldpcgen.tuning.family import draft_family, family_and_reason
        from ldpcgen.tuning.schedules.layered import Layered

        if self.schedule != "layered" and "schedule" in typed:
            raise InputError("a family's core is layered; drop --schedule")
        ignored = "design_ebn0", "tuned", "static_tables"
        typed.warn_unused("for a family, which is always tuned", *ignored)
        require_other_file(output, *(item.strip() for item in source.split(",")))
        codes = read_family(source, code_options, self.channel)
        require_writable(output)
        for check in checks:
            check(draft_family(codes, self.iterations))
        options = self._without("schedule", "channel", "design_ebn0")
        tuner = Layered(Budget(), jobs, progress)
        family, reason = family_and_reason(codes, tuner, self.target_fer, options)
        return family, reason or None


def read_family(source: str, options: CodeOptions, channel: str) -> Any:
    from ldpcgen.design.families.sources import read_codes

    if channel != "awgn":
        raise InputError("a family is designed only for awgn; drop --channel, or give one code")
    return read_codes(source, partial(_read_list_item, options))


def _read_list_item(options: CodeOptions, source: str) -> "ldpcgen.Code":
    """In a list, --lifting is for the base matrices, and other codes keep their own size."""
    try:
        return options.read(source).code
    except InputError:
        with suppress(InputError):
            if options.lifting is not None:
                code = replace(options, lifting=None).read(source).code
                warn(f"{source} keeps its own lifting size, {code.blocks.lifting}")
                return code
        raise
