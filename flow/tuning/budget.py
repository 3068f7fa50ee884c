"""How much tuning may do."""

from dataclasses import dataclass, field

from ldpcgen.design.search.cross_entropy import Round, Rounds
from ldpcgen.sim.floor.estimation import FloorBudget


@dataclass(frozen=True)
class Budget:
    """It counts work and not time, so no result depends on the machine."""

    # One simulation of a candidate, in edges times iterations: about 0.3 seconds of one core.
    trial_work: float = 4e9
    max_trial_frames: int = 100_000
    # Flooding: the estimated time of density evolution, and all simulations (about 40 seconds).
    evolution_nanoseconds: float = 3e10
    simulation_work: float = 5e11
    # Layered. A trial of a long DVB code costs many times more, as it cannot have fewer frames.
    rounds: Rounds = (Round(5, 3, 1 / 32), Round(2, 4, 1 / 16), Round(1, 3, 1 / 8))
    long_code_rounds: Rounds = (Round(2, 3, 1 / 16), Round(1, 4, 1 / 8))
    # The recommended layered design, in edges times iterations: the frames that judge a candidate,
    # a sweep over the tables, and the frames among which those of the floor are found.
    candidate_work: float = 1.2e9
    waterfall_sweeps: int = 3
    sweep_work: float = 4e11
    floor_work: float = 2.4e11
    most_candidate_frames: int = 8192
    most_floor_frames: int = 6_000_000
    # Lowering a floor: the step of each sweep of the coordinate descent, and each estimate.
    floor_steps: tuple[float, ...] = (0.4, 0.2, 0.12)
    floor: FloorBudget = field(default_factory=FloorBudget)
