"""What a solve did."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple, Union


class SolveWarning(RuntimeWarning):
    """A solve did not converge, or its solution may be off."""


class Phase(NamedTuple):
    """A part of the set-up or of the solve, with the process's peak memory so far."""

    name: str
    seconds: float
    peak_megabytes: float


class Stage(NamedTuple):
    """A method that ran, and the number of iterations before it."""

    method: str
    first_iteration: int


@dataclass(frozen=True, repr=False)
class Report:
    """What the set-up and a solve did. It prints as the report of the pommel command.

    Attributes:
        converged: Whether the residual meets the tolerance, also in natural units.
        iterations: Over all methods tried. Like the residual and the errors, the largest over b's columns.
        relative_residual: |b - K x| / |b|, recomputed.
        estimated_errors: The relative error of each field.
        nullity: The dimension of K's null space, as far as it is known.
        warnings: Why x may be off.
        stop_reason: Why the iteration ended.
        history: The relative residual before the first step and after each, for b's last column.
        stages: The methods that ran for that column.
        method, parameters, krylov, tree: The method that ran last, the outer iteration and the inner solvers.
        factored_share: The share of K's rows that was factored.
        shape, block_sizes, findings: What was found in the matrix.
        decisions: What was chosen for it, and why.
        kept: What the solve took over from earlier ones.
        setup_seconds, solve_seconds, phases: Time and memory.
        text: The printed form.
    """

    converged: bool
    iterations: int
    relative_residual: float
    estimated_errors: list[float]
    nullity: int
    warnings: list[str]
    stop_reason: str
    history: list[float]
    stages: list[Stage]
    method: str
    parameters: dict[str, Union[float, int, bool, str]]
    krylov: str
    tree: str
    factored_share: float
    shape: str
    block_sizes: list[int]
    findings: list[str]
    decisions: list[str]
    kept: list[str]
    setup_seconds: float
    solve_seconds: float
    phases: list[Phase]
    text: str

    def __repr__(self) -> str:
        return self.text.rstrip("\n")


def report_of(fields: dict[str, Any]) -> Report:
    fields["stages"] = [Stage(*stage) for stage in fields["stages"]]
    fields["phases"] = [Phase(*phase) for phase in fields["phases"]]
    return Report(**fields)


def warn_if_doubtful(report: Report) -> None:
    """The warning names the line that called this function's caller."""
    doubts = list(report.warnings)
    if not report.converged:
        doubts.insert(0, f"not converged after {report.iterations} iterations, with a relative residual of "
                         f"{report.relative_residual:.1e}: {report.stop_reason}")
    if doubts:
        warnings.warn("; ".join(doubts), SolveWarning, stacklevel=3)
