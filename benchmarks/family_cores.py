"""A family's core against decoders that are designed for one code.

python benchmarks/family_cores.py losses 802.11n | losses 5g | wifi | wifi_mean | nr
python benchmarks/family_cores.py nr_placed [NEXTPNR]
"""

import sys
import time
from dataclasses import replace
from statistics import mean

from kept import KEPT
from near_sum_product import line, recommended

import ldpcgen
from ldpcgen import Hardware, place_and_route, synthesize
from ldpcgen.design.support.progress import no_progress
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import snr_for_fer
from ldpcgen.synth import placement

ITERATIONS, FERS = {"802.11n": 10, "5g": 8}, (1e-2, 1e-4)
# From rate 1/5 to 8/9. The family is tuned at Z = 64, so none of these has that size.
NR_SAMPLE = (
    "5g-bg2-z16 5g-bg1-z96 5g-bg2-z52-rows12 5g-bg1-z40-rows13 5g-bg1-z384-rows6 5g-bg1-z128-rows5"
)
NR_CORE = Hardware(parallelism=96, lanes=48, transmitted_only=True, information_only=True)


def family(name: str) -> ldpcgen.Family:
    file = KEPT / f"{name}.json"
    if not file.exists():
        began = time.monotonic()
        ldpcgen.save_family(ldpcgen.design_family(name, iterations=ITERATIONS[name]), file)
        print(f"designed {name} in {time.monotonic() - began:.0f} s", file=sys.stderr, flush=True)
    return ldpcgen.load_family(file)


def needed(design: ldpcgen.Design, fer: float) -> float:
    """The Eb/N0 for this FER, between two points of 1,000 errors, or of 100 at a low FER."""
    stop = Stop(errors=1000 if fer > 1e-3 else 100, max_frames=round(1000 / fer))
    return snr_for_fer(design, fer, stop, seed=0, jobs=None)


def losses(name: str, *codes: str) -> list[list[float]]:
    """For each code, the dB that it loses in the family against its own design, at each FER."""
    whole, gaps = family(name), []
    print(whole.label, "| code | rate | for each FER: dB in the family, and loss |", sep="\n")
    for code in codes or (NR_SAMPLE.split() if whole.has_rows else whole.codes):
        member, own = whole.member(code), recommended(code, whole.iterations)
        shared = [needed(member, fer) for fer in FERS]
        gaps.append([db - needed(own, fer) for db, fer in zip(shared, FERS, strict=True)])
        cells = (f"{db:.2f}, {gap:.3f}" for db, gap in zip(shared, gaps[-1], strict=True))
        line(code, f"{member.code.rate:.2f}", *cells, own.label)
    return gaps


def wifi() -> tuple[float, float]:
    """The core's LUTs over those of a decoder for the longest code alone, and its MHz."""
    whole, single = family("802.11n"), recommended("802.11n-1944-r56", 10)
    areas = [synthesize(each, target="xilinx").decoder for each in (whole, single)]
    print(*areas, sep="\n", flush=True)
    print(placed := place_and_route(whole))
    return areas[0]["luts"] / areas[1]["luts"], placed.fmax_mhz


def wifi_mean() -> float:
    """Information bits a clock for each 1,000 LUTs, with early termination at the Eb/N0 for
    FER 1e-3, as the mean over the codes."""
    whole, speeds = family("802.11n"), []
    core = Hardware().decoder(whole)
    for code in whole.codes:
        design = whole.member(code)
        (point,) = ldpcgen.simulate(design, needed(design, 1e-3), errors=20)
        speeds.append(design.code.k / core.timing(code).decoding(point.mean_iterations))
        line(code, f"{point.ebn0:.2f}", f"{point.mean_iterations:.2f}", f"{speeds[-1]:.2f}")
    figure = 1000 * mean(speeds) / synthesize(whole, target="xilinx").decoder["luts"]
    print(f"{mean(speeds):.3f} bits a clock, or {figure:.4f} for each 1,000 LUTs")
    return figure


def nr() -> dict[str, float]:
    """Information bits a clock for each 1,000 LUTs, on base graph 1 with 6 rows."""
    whole = family("5g")
    mapped, core = synthesize(whole, NR_CORE, target="xilinx"), NR_CORE.decoder(whole)
    area = mapped.decoder
    names = [f"{code}-rows6" for code in whole.codes if code.startswith("5g-bg1")]
    speeds = [core.throughput(name) for name in names]
    throughputs = {"Z = 384": speeds[-1], "mean over Z": mean(speeds)}
    figures = {name: 1000 * bits / area["luts"] for name, bits in throughputs.items()}
    print(area, mapped.parts, throughputs, figures)
    return figures


def fits_85k(used: dict[str, float]) -> bool:
    return all(used[name] <= most for name, most in placement.room_on("85k").items())


def statically_placed(whole: ldpcgen.Family, core: Hardware, nextpnr: str | None) -> dict | None:
    """The MHz and the cells on an ECP5-85F. After nextpnr's default placer, a 5G core is so
    congested that routing takes many hours, so this takes the `static` one."""
    command, tool = ([nextpnr], nextpnr) if nextpnr else placement._nextpnr()
    command += ["--85k", "--placer=static", "--freq", "100"]
    return placement._route(whole, core, command, tool, no_progress)


def nr_placed(nextpnr: str | None = None) -> float:
    """The MHz at the largest P that fits."""
    whole = family("5g")
    for nodes in (192, 128, 96):
        core = replace(NR_CORE, parallelism=nodes, lanes=nodes // 2)
        used = synthesize(whole, core, target="ecp5").decoder
        print(f"P = {nodes}: {used}", flush=True)
        if fits_85k(used):
            break
    print(routed := statically_placed(whole, core, nextpnr))
    return routed["fmax"]


if __name__ == "__main__":
    figures = {each.__name__: each for each in (losses, wifi, wifi_mean, nr, nr_placed)}
    figures[sys.argv[1]](*sys.argv[2:])
