"""FER against an error in the receiver's gain.

python benchmarks/gain.py [CODE] [--ebn0 X]
"""

import argparse

from ldpcgen import Design, design_decoder, load_code, simulate

ERRORS_DB = (0, 1, 2, 3, 4, 5, 6, 12)


def fer(design: Design, error_db: float, ebn0: float) -> float:
    """Values that are too large act as thresholds that are too low."""
    thresholds = tuple(each / 10 ** (error_db / 20) for each in design.channel_thresholds)
    skewed = design.model_copy(update={"channel_thresholds": thresholds})
    return simulate(skewed, ebn0, errors=200, max_frames=1_000_000, jobs=1)[0].fer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("code", nargs="?", default="802.11n-648-r12")
    parser.add_argument("--ebn0", type=float, default=2.8)
    args = parser.parse_args()
    design = design_decoder(load_code(args.code), "min-uniform", bits=4, iterations=20)
    print(f"{design.label}, designed at {design.design_ebn0} dB, at {args.ebn0} dB\n")
    print("| gain error | factor | FER, gain too low | FER, gain too high |\n|---|---|---|---|")
    for error in ERRORS_DB:
        low, high = (fer(design, sign * error, args.ebn0) for sign in (-1, 1))
        print(f"| {error} dB | {10 ** (error / 20):.2f} | {low:.1e} | {high:.1e} |")


if __name__ == "__main__":
    main()
