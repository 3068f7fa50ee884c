"""The rules that each schedule sets for a design, one schedule a file."""

from functools import cache
from typing import get_args

from ..record.kinds import Schedule
from ..support.errors import InputError
from ..support.seams import implementation
from .base import Rules

__all__ = ["Rules", "rules_of"]


@cache
def rules_of(schedule: str) -> Rules:
    if schedule not in get_args(Schedule):
        choices = " or ".join(get_args(Schedule))
        raise InputError(f"there is no schedule {schedule!r}; choose {choices}")
    rules: Rules = implementation(__name__, schedule)()
    return rules
