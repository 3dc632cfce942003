"""The Teko peers, as the parameter lists that src/teko_peer.cpp takes."""
from .contestant import Contestant
from .results import TOLERANCE, Record
from .rows import Row

CHEBYSHEV: Record = {"smoother: type": "CHEBYSHEV", "smoother: params": {
    "chebyshev: degree": 2, "chebyshev: ratio eigenvalue": 7.0, "chebyshev: eigenvalue max iterations": 10}}
JACOBI: Record = {"Type": "Ifpack2", "Prec Type": "RELAXATION",
                  "Ifpack2 Settings": {"relaxation: type": "Jacobi"}}
ILU: Record = {"Type": "Ifpack2", "Prec Type": "RILUK"}


def muelu(smoother: Record) -> Record:
    return {"Type": "MueLu", "verbosity": "none", "use kokkos refactor": False,
            "transpose: use implicit": True,
            "coarse: max size": 500, **smoother}


def gauss_seidel(sweeps: int) -> Record:
    return {"relaxation: type": "Symmetric Gauss-Seidel", "relaxation: sweeps": sweeps}


def neumann_muelu(sweeps: int) -> Record:
    """For a singular Laplacian, whose coarsest grid cannot be factored."""
    return muelu({"smoother: type": "RELAXATION", "smoother: params": gauss_seidel(sweeps),
                  "coarse: max size": 50, "coarse: type": "RELAXATION", "coarse: params": gauss_seidel(8)})


def belos(restart: int) -> Record:
    gmres = {"Convergence Tolerance": 0.95 * TOLERANCE, "Maximum Iterations": 1000, "Num Blocks": restart,
             "Maximum Restarts": 20, "Implicit Residual Scaling": "Norm of RHS",
             "Explicit Residual Scaling": "Norm of RHS", "Orthogonalization": "DGKS"}
    return {"Linear Solver Type": "Belos", "Preconditioner Type": "None", "Linear Solver Types": {
        "Belos": {"Solver Type": "Pseudo Block GMRES", "Solver Types": {"Pseudo Block GMRES": gmres}}}}


def teko_with_modes(restart: int, weight: float) -> Contestant:
    """For the corpus's coupled components in space: the mass matrix, and MueLu with rigid-body modes."""
    velocity = muelu({"smoother: type": "RELAXATION", "smoother: params": gauss_seidel(1),
                      "number of equations": 3})
    settings = {"method": "LU2x2", "tolerance": TOLERANCE, "outer": belos(restart), "modes": True,
                "library": {"Velocity": velocity, "Third": ILU}, "mass": "schur", "weight": float(weight)}
    return Contestant("Teko LU2x2, MueLu with rigid-body modes", "teko", settings, by_field=True)


def teko(row: Row, method: str) -> Contestant:
    chain = row.problem == "stokes-chain"
    # With convection, Gauss-Seidel diverges on the coarse grids.
    smoother = {"smoother: type": "RILUK"} if row.public or row.problem == "oseen" else CHEBYSHEV
    library = {"Velocity": muelu(smoother), "Pressure": neumann_muelu(2 if method == "LSC" else 1),
               "Third": ILU if chain or row.discretisation == "q2q1" else JACOBI}
    settings = {"method": method, "tolerance": TOLERANCE, "outer": belos(50), "library": library,
                "chain": chain}
    settings["mass"] = {"LU2x2": "Pressure Mass Matrix", "LSC": "Velocity Mass Matrix"}.get(method, "")
    if "reaction" in row.options:
        settings["reaction"] = row.options["reaction"]
    return Contestant(f"Teko {method}, MueLu", "teko", settings)
