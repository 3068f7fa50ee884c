"""The files that a simulation leaves: its counts, and the frames that failed."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ldpcgen.design import Design, InputError
from ldpcgen.design.families.family_file import ready_file
from ldpcgen.design.record.messages import punctured_and_shortened
from ldpcgen.design.standards.link import Transmissions, linked
from ldpcgen.design.standards.nr.rows import completed
from ldpcgen.design.support.files import NPZ_ERRORS, PathLike, read_bytes, write_atomically
from ldpcgen.design.support.jit import Bytes, Floats
from ldpcgen.design.support.records import Record, load_record, save_record

from .batches import BatchRunner
from .error_rates import Point

# Version 2 adds `outer_errors`.
RESULTS_FORMAT_VERSION = 2
FAILURES_FORMAT_VERSION = 1


class _Results(Record):
    fingerprint: str
    label: str
    points: tuple[Point, ...]


def results_path(design_file: PathLike, design: Design) -> Path:
    """Beside the design file. The fingerprint keeps a changed design from finding old results."""
    path = Path(design_file)
    stem = path.name if ready_file(path) else path.stem
    return path.with_name(f"{stem[:200]}.{design.fingerprint[:8]}.results.json")


def load_results(
    path: PathLike, design: Design, *, rate_matching: Transmissions = (), outer_errors: int = 0
) -> tuple[Point, ...]:
    """The points in a results file, which must be `design`'s, with this `rate_matching`. Only those
    that were counted with these `outer_errors`."""
    points = _all_points(path, linked(design, rate_matching))
    return tuple(point for point in points if point.outer_errors == outer_errors)


def _all_points(path: PathLike, design: Design) -> tuple[Point, ...]:
    results = load_record(path, "results", RESULTS_FORMAT_VERSION, _Results)
    if results.fingerprint != design.fingerprint:
        raise InputError(
            f"{path} holds the results of another design, or of other settings; name another file"
        )
    return results.points


def stored_points(
    path: PathLike | None, design: Design, outer_errors: int = 0
) -> dict[tuple[int, float], Point]:
    """By seed and Eb/N0; none if there is no file yet."""
    if path is None or not Path(path).exists():
        return {}
    return {(p.seed, p.ebn0): p for p in load_results(path, design, outer_errors=outer_errors)}


def store_point(path: PathLike, design: Design, point: Point) -> None:
    """Of two runs over the same frames, the longer one is kept."""
    stored = _all_points(path, design) if Path(path).exists() else ()
    points = {(each.outer_errors, each.seed, each.ebn0): each for each in stored}
    key = point.outer_errors, point.seed, point.ebn0
    if point.frames > (points[key].frames if key in points else 0):
        points[key] = point
    # The lowest version that can hold them.
    version = 2 if any(each.outer_errors for each in points.values()) else 1
    left_out = {"outer_errors"} if version == 1 else None
    rows = [points[key].model_dump(exclude=left_out) for key in sorted(points)]
    fields = {"fingerprint": design.fingerprint, "label": design.label, "points": rows}
    save_record(path, "results", version, fields)


def save_failures(
    path: PathLike, design: Design, points: Sequence[Point], *, rate_matching: Transmissions = ()
) -> int:
    """Write the first 100 failing frames of each point as NumPy `.npz`. Returns their number.

    `rate_matching` is what `simulate` was given.
    """
    return write_failures(path, design, linked(design, rate_matching), points)


def write_failures(
    path: PathLike, design: Design, simulated: Design, points: Sequence[Point]
) -> int:
    """Save the frames as `design`'s hardware takes them: with all rows, and no filler setting."""
    design.require_quantized("channel messages to save")
    runner = BatchRunner(simulated)
    failures = [(point.ebn0, point.seed, frame) for point in points for frame in point.failures]
    frames = np.array([runner.frame(*failure) for failure in failures], np.uint8)
    messages, codewords = frames.reshape(-1, 2, simulated.code.n).swapaxes(0, 1)
    for bit in set(simulated.code.shortened) - set(design.code.shortened):
        messages[:, bit] = punctured_and_shortened(design.channel_bits, 0)[1]
    messages = np.pad(messages, ((0, 0), (0, design.code.n - simulated.code.n)))
    snrs_db = np.array([ebn0 for ebn0, _, _ in failures])
    write_frames(path, design, snrs_db, messages, completed(design.code, codewords))
    return len(failures)


def write_frames(
    path: PathLike, design: Design, snrs_db: Floats, messages: Bytes, codewords: Bytes
) -> None:
    content = io.BytesIO()
    np.savez_compressed(
        content,
        version=FAILURES_FORMAT_VERSION,
        fingerprint=design.fingerprint,
        ebn0=snrs_db,
        messages=messages,
        codewords=codewords,
    )
    write_atomically(path, content.getvalue())


def load_failures(path: PathLike, design: Design) -> Bytes:
    """The channel messages that `save_failures` wrote, a frame a row."""
    content = io.BytesIO(read_bytes(path))
    try:
        with np.lib.npyio.NpzFile(content) as saved:
            version, fingerprint = int(saved["version"]), str(saved["fingerprint"])
            messages: Bytes = saved["messages"]
    except NPZ_ERRORS:
        raise InputError(f"{path} is not a file from --save-failures, or is damaged") from None
    if version != FAILURES_FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}; upgrade ldpcgen")
    if fingerprint != design.fingerprint:
        raise InputError(f"{path} holds the frames of another design; name that design")
    if not len(messages):
        raise InputError(f"{path} holds no frames, as none failed; simulate at a lower Eb/N0")
    return messages
