"""What the command line and the functions take where nothing is given."""

ITERATIONS = 10
# A simulated point ends at so many frame errors, or frames.
ERRORS = 100
MAX_FRAMES = 10_000_000
FLOOR_FRAMES = 2_000_000
TARGET_FER = 1e-3
VERIFIED_FRAMES = 20
CLOCK_MHZ = 100.0


class Unchosen(str):
    """A default that gives way where it does not suit the design."""


ARCH = Unchosen("parallel")
