"""How long work tells its caller how far it is."""

from collections.abc import Callable

# Is called with what is being worked on, and the share of that which is done.
Progress = Callable[[str, float], None]


def no_progress(activity: str, share: float) -> None:
    """The `Progress` of a caller who wants no reports."""


def within(progress: Progress, topic: str) -> Progress:
    """The `Progress` for one part of a larger job."""
    return lambda activity, share: progress(f"{topic}, {activity}", share)
