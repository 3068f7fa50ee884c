"""Our curves as lines, over the paper's points as open markers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcgen.design.record.kinds import DECODERS
from ldpcgen.report.plots import draw_curve, style
from ldpcgen.report.text_tables import TextTable
from ldpcgen.sim.montecarlo.error_rates import Point

from . import published
from .boundaries import NodeQuantizer
from .published import Curve, Variant


@dataclass(frozen=True)
class Distance:
    """The Eb/N0 at which `rate` is `target`. A negative `distance_db` is better than the paper."""

    decoder: str
    bits: int | None
    rate: str
    target: float
    ebn0: float | None
    published_ebn0: float | None
    distance_db: float | None


def distance_table(distances: Sequence[Distance], rate: str) -> TextTable:
    distances = [each for each in distances if each.rate == rate]
    targets = dict.fromkeys(each.target for each in distances)
    rows: dict[str, list[str]] = {}
    for each in distances:
        label = Variant(each.decoder, each.bits).label
        cell = "not reached"
        if each.distance_db is not None:
            cell = f"{each.ebn0:.3f} ({each.distance_db:+.3f})"
        rows.setdefault(label, [label]).append(cell)
    return [["decoder", *(f"{rate.upper()} {target:.0e}" for target in targets)], *rows.values()]


def _panels(x: str, y: str) -> tuple[Figure, dict[int, Axes]]:
    figure = Figure((11, 5), layout="constrained")
    panels = dict(zip((4, 3), figure.subplots(1, 2, sharey=True), strict=True))
    for bits, axes in panels.items():
        axes.set(title=f"{bits} bits (lines: ldpcgen; open markers: Mohr and Bauch)", xlabel=x)
        axes.title.set_fontsize(10)
        axes.grid(alpha=0.3)
    panels[4].set_ylabel(y)
    return figure, panels


def _style_index(variant: Variant, variants: Iterable[Variant]) -> int:
    """A decoder has the same colour and marker at every width."""
    drawn = {each.decoder for each in variants}
    return [name for name in DECODERS if name in drawn].index(variant.decoder)


def _draw_published(axes: Axes, curve: Curve, index: int) -> None:
    x, y = zip(*curve, strict=True)
    axes.plot(x, y, linestyle="", fillstyle="none", **style(index, markersize=6))


def error_rate_figure(curves: Mapping[Variant, Sequence[Point]], rate: str) -> Figure:
    figure, panels = _panels("Eb/N0 (dB)", f"{'frame' if rate == 'fer' else 'bit'} error rate")
    points = [point for curve in curves.values() for point in curve]
    for variant, curve in published.error_rates(rate).items():
        index, kind = _style_index(variant, curves), DECODERS[variant.decoder]
        for bits, axes in panels.items():
            if variant.bits == bits or kind.min_sum or not kind.quantized:
                draw_curve(axes, curves[variant], variant.label, index, rate, marked=False)
                _draw_published(axes, curve, index)
    rates, ebn0s = [getattr(point, rate) for point in points], [point.ebn0 for point in points]
    for axes in panels.values():
        axes.set_xlim(min(ebn0s) - 0.05, max(ebn0s) + 0.05)
        axes.set_ylim(min(rates) / 3, min(3 * max(rates), 1))
        axes.legend(fontsize=8, loc="lower left")
    return figure


def information_figure(curves: Mapping[Variant, Sequence[float]]) -> Figure:
    figure, panels = _panels("iteration", "mutual information of check messages (bits)")
    for variant, curve in published.mutual_information().items():
        axes, index = panels[variant.bits or 0], _style_index(variant, curves)
        axes.plot(
            curves[variant], label=variant.decoder, linewidth=1.2, color=style(index)["color"]
        )
        _draw_published(axes, curve, index)
        axes.legend(fontsize=8, loc="upper left")
    return figure


def boundary_figure(quantizers: Sequence[NodeQuantizer]) -> Figure:
    figure = Figure((11, 6), layout="constrained")
    for axes, each in zip(figure.subplots(2, 2, sharex="row").T.flat, quantizers, strict=True):
        # The last magnitude stands for all larger ones.
        density = each.density[:, :-1]
        magnitudes = each.step * np.arange(density.shape[1])
        for sign, label in enumerate(("right sign", "wrong sign")):
            x = magnitudes + sign * each.step / 2
            axes.vlines(x, 0, density[sign], f"C{sign}", label=label, linewidth=1)
        for index, boundary in enumerate(each.boundaries):
            at, label = each.step * (boundary - 0.25), "" if index else "boundary"
            axes.axvline(at, color="black", linestyle=":", linewidth=1, label=label)
        reach = max(p.step * p.boundaries[-1] for p in quantizers if p.node == each.node)
        axes.set(xlabel="|y| Δ", ylabel="probability", xlim=(0, 1.25 * reach), ylim=(0, None))
        axes.set_title(
            f"{each.node} node, {each.kind}: Δ = {each.step:.4f}, "
            f"I = {each.information:.4f} (paper {each.published_information:.4f})",
            fontsize=10,
        )
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
