"""The two ways to Pommel Auto from an application's XML, as Stratimikos lists."""
from .contestant import AUTO, Contestant
from .results import TOLERANCE, Record


def through_stratimikos(name: str, parameters: Record) -> Contestant:
    return Contestant(name, "worker", {"task": "stratimikos", "stratimikos": parameters})


SOLVER_TYPE = through_stratimikos("Pommel solver type", {"Linear Solver Type": "Pommel"})

# As in example/xml/auto.xml. Belos stops on its estimate of the residual, so it aims a little lower.
GMRES: Record = {"Convergence Tolerance": 0.95 * TOLERANCE, "Maximum Iterations": 500, "Num Blocks": 50,
                 "Orthogonalization": "IMGS", "Flexible Gmres": True}
BELOS_WITH_AUTO = through_stratimikos("Belos with " + AUTO, {
    "Linear Solver Type": "Belos",
    "Linear Solver Types": {"Belos": {"Solver Type": "Block GMRES", "Solver Types": {"Block GMRES": GMRES}}},
    "Preconditioner Type": "Teko",
    "Preconditioner Types": {"Teko": {"Inverse Type": "Saddle",
                                      "Inverse Factory Library": {"Saddle": {"Type": AUTO}}}}})
