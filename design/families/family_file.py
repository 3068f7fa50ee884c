"""Saves and loads a family's design file, whose keys are the fields of `Family`."""

import os
from pathlib import Path

from ..record.design import Design
from ..record.design_file import load_design
from ..support.errors import InputError
from ..support.files import PathLike
from ..support.records import FamilyFileError, load_record, save_record
from .family import Family

# Version 2 adds `saturation` and `both_minima`.
FAMILY_FORMAT_VERSION = 2
_READY = Path(__file__).parent / "data"


def save_family(family: Family, path: PathLike) -> None:
    """Write a family's design file, in the lowest version that can hold it."""
    fields = family.model_dump(exclude_defaults=True, by_alias=True)
    version = 2 if fields["arithmetic"].keys() & {"saturation", "both_minima"} else 1
    save_record(path, "family", version, fields)


def ready_file(name: PathLike) -> Path | None:
    """That of the ready design of a built-in family, unless a file has that name."""
    files = {file.stem: file for file in _READY.glob("*.json")}
    return None if os.path.isfile(name) else files.get(str(name).lower())  # noqa: PTH113


def load_family(path: PathLike) -> Family:
    """Read and validate a family's design file. A built-in family's name gives its ready design."""
    family = load_record(ready_file(path) or path, "family", FAMILY_FORMAT_VERSION, Family)
    # Validate the first member, which needs a matrix. The others are validated when used.
    first = family.prototypes[0]
    try:
        family.member(first.name_of(first.codes[0], first.profiles[0]), iterations=1)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return family


def load_design_or_family(path: PathLike) -> Design | Family:
    if not (ready_file(path) or os.path.lexists(path)):
        raise InputError(
            f"cannot read {path}: no such file, nor a built-in family such as 802.11n or "
            "dvb-s2-64800; check the name, or make a design file with ldpcgen design"
        )
    try:
        return load_design(ready_file(path) or path)
    except FamilyFileError:
        return load_family(path)
