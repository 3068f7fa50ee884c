"""Saves and loads a family's design file, whose keys are the fields of `Family`."""

from ..support.files import PathLike
from ..support.records import load_record, save_record
from .family import Family

FAMILY_FORMAT_VERSION = 1


def save_family(family: Family, path: PathLike) -> None:
    """Write a family's design file."""
    save_record(path, "family", FAMILY_FORMAT_VERSION, family.model_dump(exclude_defaults=True))


def load_family(path: PathLike) -> Family:
    """Read and validate a family's design file."""
    return load_record(path, "family", FAMILY_FORMAT_VERSION, Family)
