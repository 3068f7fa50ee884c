"""A family's core against decoders that are designed for one code.

python benchmarks/family_cores.py losses 802.11n | losses 5g | wifi | nr
"""

import sys
from statistics import mean

from kept import KEPT

import ldpcgen
from ldpcgen import Hardware, load_code, load_design, place_and_route, save_design, synthesize
from ldpcgen.sim.montecarlo.error_rates import required_ebn0

ITERATIONS = {"802.11n": 10, "5g": 8}
# From rate 1/5 to 8/9. The family is tuned at Z = 64, so none of these has that size.
NR_SAMPLE = (
    "5g-bg2-z16 5g-bg1-z96 5g-bg2-z52-rows12 5g-bg1-z40-rows13 5g-bg1-z384-rows6 5g-bg1-z128-rows5"
)
NR_CORE = Hardware(parallelism=96, lanes=48, transmitted_only=True, information_only=True)


def family(name: str) -> ldpcgen.Family:
    file = KEPT / f"{name}.json"
    if not file.exists():
        ldpcgen.save_family(ldpcgen.design_family(name, iterations=ITERATIONS[name]), file)
    return ldpcgen.load_family(file)


def alone(code: str, iterations: int) -> ldpcgen.Design:
    """The recommended layered design for this one code."""
    file = KEPT / code / f"recommended-layered-i{iterations}.json"
    if not file.exists():
        recommended = ldpcgen.recommend(load_code(code), schedule="layered", iterations=iterations)
        save_design(recommended.design, file)
    return load_design(file)


def needed(design: ldpcgen.Design, start: float) -> float:
    """The Eb/N0 for FER 1e-2, between two points of 1,000 errors that are 0.1 dB apart."""
    ebn0 = round(start, 1)
    while ldpcgen.simulate(design, ebn0, errors=30, max_frames=3000)[0].fer > 2e-2:
        ebn0 += 0.1
    points = ldpcgen.simulate(design, ebn0, errors=1000)
    step = 0.1 if points[0].fer > 1e-2 else -0.1
    while (crossing := required_ebn0(points, 1e-2)) is None:
        points += ldpcgen.simulate(design, points[-1].ebn0 + step, errors=1000)
    return crossing


def losses(name: str) -> list[float]:
    """For each code, the dB that it loses in the family against its own design."""
    whole = family(name)
    gaps = []
    print("| code | rate | dB in the family | dB alone | loss |")
    for code in NR_SAMPLE.split() if whole.has_rows else whole.codes:
        member = whole.member(code)
        shared, own = (
            needed(design, member.snr_db - 0.3)
            for design in (member, alone(code, whole.iterations))
        )
        gaps.append(shared - own)
        figures = (f"{each:.3f}" for each in (member.code.rate, shared, own, gaps[-1]))
        print("|", " | ".join([code, *figures]), "|", flush=True)
    return gaps


def wifi() -> tuple[float, float]:
    """The core's LUTs over those of a decoder for the longest code alone, and its MHz."""
    whole, single = family("802.11n"), alone("802.11n-1944-r56", 10)
    areas = [synthesize(each, target="xilinx").decoder for each in (whole, single)]
    print(*areas, sep="\n", flush=True)
    print(placed := place_and_route(whole))
    return areas[0]["luts"] / areas[1]["luts"], placed.fmax_mhz


def nr() -> dict[str, float]:
    """Information bits a clock for each 1,000 LUTs, on base graph 1 with 6 rows."""
    whole = family("5g")
    area, core = synthesize(whole, NR_CORE, target="xilinx").decoder, NR_CORE.decoder(whole)
    names = [f"{code}-rows6" for code in whole.codes if code.startswith("5g-bg1")]
    speeds = [core.throughput(name) for name in names]
    throughputs = {"Z = 384": speeds[-1], "mean over Z": mean(speeds)}
    figures = {name: 1000 * bits / area["luts"] for name, bits in throughputs.items()}
    print(area, throughputs, figures)
    return figures


if __name__ == "__main__":
    {"losses": losses, "wifi": wifi, "nr": nr}[sys.argv[1]](*sys.argv[2:])
