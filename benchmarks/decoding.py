"""CPU time and peak memory of the whole command `decode`, from raw files to text.

python benchmarks/decoding.py
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from ldpcgen import design_decoder, load_code, save_design
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.record.messages import received_llrs

EBN0 = 2.8
DISTINCT_FRAMES = 2000


def cost_of_decode(folder: Path, name: str, scale: int) -> tuple[float, float]:
    """Seconds of CPU, and megabytes."""
    line = f"-m ldpcgen decode d.json {name} --llr-scale {scale} -o out.txt".split()
    with subprocess.Popen([sys.executable, *line], cwd=folder, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit("decode failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    design = design_decoder(load_code("802.11n-648-r12"), "min-uniform", bits=4, iterations=20)
    rng = np.random.default_rng(0)
    llrs = received_llrs(design, random_codewords(design.code, DISTINCT_FRAMES, rng), EBN0, rng)
    forms = {
        "f32": (llrs.astype("<f4"), 1),
        "s8": ((8 * llrs).round().clip(-127, 127).astype("i1"), 8),
    }
    print("| input | frames | CPU time | frames a second | peak memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        save_design(design, folder / "d.json")
        # The first run only compiles.
        for form, frames in (
            ("s8", DISTINCT_FRAMES),
            ("f32", 100_000),
            ("f32", 500_000),
            ("s8", 500_000),
        ):
            values, scale = forms[form]
            with (folder / f"in.{form}").open("wb") as file:
                file.writelines([values.tobytes()] * (frames // DISTINCT_FRAMES))
            seconds, memory = cost_of_decode(folder, f"in.{form}", scale)
            if frames > DISTINCT_FRAMES:
                speed = round(frames / seconds, -3)
                print(f"| {form} | {frames:,} | {seconds:.1f} s | {speed:,.0f} | {memory:.0f} MB |")


if __name__ == "__main__":
    main()
