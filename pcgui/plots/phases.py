"""What each phase of a run is called, what it does, and what its global utility counts."""

from typing import NamedTuple

from solver_core.solving import Phase


class PhaseWords(NamedTuple):
    name: str
    doing: str
    utility: str
    hue: int  # In the theme's series.


PHASES = {
    Phase.SAMPLING: PhaseWords(
        "Sampling", "Trying many random timetables, so that each class learns where it fits.", "sampled clashes", 3
    ),
    Phase.COLLECTIVES: PhaseWords(
        "Weighing",
        "Each class weighs its choices against the others'. A clash grows dearer while it lasts, so utility may rise.",
        "clashes and cost",
        5,
    ),
    Phase.PLACING: PhaseWords("Placing", "Moving classes and students to fit in the last ones.", "what is left out", 4),
    Phase.POLISHING: PhaseWords("Polishing", "Trying small changes for more convenient days.", "soft cost now", 2),
    Phase.REPAIRING: PhaseWords(
        "Repairing", "Looking for the fewest moves that fit everything in.", "left out or moved", 1
    ),
}


def words_for(phase: int) -> PhaseWords:
    return PHASES[Phase(phase)]
