"""The survey's three goals, and the share of the draws that meets each."""
from dataclasses import dataclass
from fractions import Fraction

from ..results import Comparison

MOST_STEPS = 80
FACTORED_BELOW = 0.2
MOST_TIME_OVER_MUMPS = 1.25


@dataclass(frozen=True)
class Share:
    what: str
    # Whether each draw that it concerns has met the goal.
    outcomes: list[bool]
    goal: Fraction

    @property
    def met(self) -> bool:
        return sum(self.outcomes) >= self.goal * len(self.outcomes)

    def __str__(self) -> str:
        good, total = sum(self.outcomes), len(self.outcomes)
        share = f"{good / total:.1%}, " if total else ""
        return (f"{self.what}: {good} of {total} ({share}goal {float(self.goal):.0%}, "
                f"{'met' if self.met else 'missed'})")


def iterated(one: Comparison) -> bool:
    run = one.pommel
    return run.solved and run.iterations <= MOST_STEPS and (run.factored_share or 0) < FACTORED_BELOW


def kept_pace(one: Comparison, clock: str = "seconds") -> bool:
    """Without a time of MUMPS, nothing shows that Pommel did."""
    return bool(one.pommel.solved and one.best
                and getattr(one.pommel, clock) <= MOST_TIME_OVER_MUMPS * getattr(one.best, clock))


def shares(comparisons: list[Comparison]) -> list[Share]:
    return [Share("Converged", [one.pommel.solved for one in comparisons], Fraction(1)),
            Share(f"3D in at most {MOST_STEPS} steps with under {FACTORED_BELOW:.0%} factored",
                  [iterated(one) for one in comparisons if one.facts["dimension"] == 3], Fraction(9, 10)),
            Share(f"At most {MOST_TIME_OVER_MUMPS} times MUMPS's time",
                  [kept_pace(one) for one in comparisons], Fraction(19, 20))]


def verdict(comparisons: list[Comparison]) -> str:
    return " ".join(f"{share}." for share in shares(comparisons))
