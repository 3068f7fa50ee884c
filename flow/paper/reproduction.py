"""Designs and simulates every decoder of the paper, and measures the distance from its curves."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ldpcgen.design import Code, InputError, design_decoder, load_code
from ldpcgen.design.support.files import PathLike, make_folder, write_atomically
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.report.plots import rendered
from ldpcgen.report.text_tables import as_csv
from ldpcgen.rtl.export.markdown import table
from ldpcgen.sim.montecarlo.error_rates import Point, crossing, required_ebn0
from ldpcgen.sim.montecarlo.results_file import results_path
from ldpcgen.sim.montecarlo.simulation import open_simulator
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import waterfall

from . import figures, published
from .boundaries import first_quantizers
from .figures import Distance
from .published import INFORMATION_EBN0, Variant


class _Scenario(NamedTuple):
    name: str
    rate: str
    iterations: int
    size: tuple[int, int]
    built_in: str
    quick_targets: tuple[float, ...]
    full_targets: tuple[float, ...]


_SCENARIOS = (
    _Scenario(
        "scenario1", "fer", 10, (2048, 1723), "rs-2048-1723", (1e-2, 1e-3), (1e-2, 1e-3, 1e-4, 1e-5)
    ),
    # The paper states no number of iterations here; 50 fits its curves.
    _Scenario("scenario2", "ber", 50, (8000, 4000), "peg-8000-3-6", (1e-3,), (1e-3, 1e-5)),
)


@dataclass(frozen=True)
class Reproduction:
    """`information` has, for each decoder, how our mutual information differs from the paper's."""

    distances: tuple[Distance, ...]
    information: tuple[dict[str, Any], ...]
    files: tuple[Path, ...]


def reproduce(
    folder: PathLike,
    scenario1: Code | None = None,
    scenario2: Code | None = None,
    *,
    full: bool = False,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress = no_progress,
) -> Reproduction:
    """Write the paper's figures and the distances to `folder`, where a later call resumes.

    The codes are by default built-in ones of the same construction as the paper's.
    """
    codes = []
    for code, scenario in zip((scenario1, scenario2), _SCENARIOS, strict=True):
        code = code or load_code(scenario.built_in)
        if code.n != scenario.size[0] or abs(code.k - scenario.size[1]) > 8:
            raise InputError(
                f"{scenario.name} needs a {scenario.size} code, such as {scenario.built_in}"
            )
        codes.append(code)
    folder = make_folder(folder)
    progress("mutual information", 0)
    curves, information = information_curves(codes[0])
    plots = {
        "boundaries": figures.boundary_figure(first_quantizers(codes[0])),
        "mutual_information": figures.information_figure(curves),
    }
    distances = []
    for code, scenario in zip(codes, _SCENARIOS, strict=True):
        rate, iterations = scenario.rate, scenario.iterations
        targets = scenario.full_targets if full else scenario.quick_targets
        measured: dict[Variant, list[Point]] = {}
        for variant, theirs in published.error_rates(rate).items():
            named = within(progress, f"{scenario.name}, {variant.label}")
            design = design_decoder(
                code, variant.decoder, bits=variant.bits, iterations=iterations, progress=named
            )
            file = folder / scenario.name / f"{variant.label.replace(' ', '-')}.json"
            design.save(file)
            results = results_path(file, design)
            with open_simulator(
                design, jobs=jobs, cluster=cluster, results=results, progress=named
            ) as simulator:
                measured[variant] = waterfall(simulator, targets[-1], Stop(50, 10**8), rate)
            for level in targets:
                ours, paper = required_ebn0(measured[variant], level, rate), crossing(theirs, level)
                gap = None if ours is None or paper is None else ours - paper
                distances.append(Distance(*variant, rate, level, ours, paper, gap))
        plots[scenario.name] = figures.error_rate_figure(measured, rate)
    contents: dict[str, str | bytes] = {
        f"{name}.png": rendered(plot, "png") for name, plot in plots.items()
    }
    contents["distances.csv"] = as_csv([asdict(distance) for distance in distances])
    contents["distances.md"] = "\n".join(
        table(*figures.distance_table(distances, s.rate)) + "\n" for s in _SCENARIOS
    )
    files = tuple(write_atomically(folder / name, content) for name, content in contents.items())
    return Reproduction(tuple(distances), tuple(information), files)


def information_curves(code: Code) -> tuple[dict[Variant, tuple[float, ...]], list[dict[str, Any]]]:
    """The check messages' mutual information by iteration, and its gaps to the paper's."""
    curves, gaps = {}, []
    for variant, theirs in published.mutual_information().items():
        ebn0 = INFORMATION_EBN0[variant.bits or 0]
        design = design_decoder(
            code, variant.decoder, bits=variant.bits, iterations=len(theirs), design_ebn0=ebn0
        )
        curves[variant] = design.mi_check
        gap = [ours - paper for ours, (_, paper) in zip(design.mi_check, theirs, strict=True)]
        gaps.append(variant._asdict() | {"first_difference": gap[0], "lowest_difference": min(gap)})
    return curves, gaps
