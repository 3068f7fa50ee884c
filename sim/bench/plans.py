"""What the bench is to do with a decoder: which tests, on which frames."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ldpcgen.design import Design
from ldpcgen.design.families.family import Family

from .family_frames import flagged_frames, given_family_frames, noisy_family_frames
from .stimuli import given_frames, hard_frames, noisy_frames


class Plan(NamedTuple):
    """The nodes are made of `design`, and the module `tests` reads `contents`.

    Those have the `frames`, and a `span` of clocks that is enough for any one of them.
    """

    design: Design | Family
    tests: str
    contents: dict[str, Any]


def design_plan(
    design: Design, top: dict[str, Any], count: int, replay: ArrayLike | None, seed: int
) -> Plan:
    frames = (
        noisy_frames(design, top, count, seed)
        if replay is None
        else given_frames(design, top, np.atleast_2d(replay))
    ).beats(top)
    # Even where packets leave beats out.
    waits = max(len(frames[0]["input"]), top["period"][-1] * any(top["period_is_bound"]))
    contents = {"frames": frames, "span": top["latency"][-1] + waits}
    contents["hard_frames"] = hard_frames(design, top, 25 * len(frames), seed)
    return Plan(design, "cocotb_tests", contents)


def family_plan(
    family: Family, top: dict[str, Any], count: int, replay: Iterable[Any] | None, seed: int
) -> Plan:
    """Without `replay`, every code gets a frame."""
    frames = (
        noisy_family_frames(family, top, max(count, len(family.codes)), seed)
        if replay is None
        else given_family_frames(family, top, replay)
    )
    span = max(sum(frame["timing"].values()) for frame in frames)
    contents = {"frames": frames, "span": span, "flagged": flagged_frames(family, top, frames)}
    return Plan(family, "switching_tests", contents)
