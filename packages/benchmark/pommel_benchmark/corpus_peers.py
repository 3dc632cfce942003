"""The peers of each problem of the corpus, with the likely winner at full size first."""
from typing import Callable

from .contestant import Contestant
from .corpus_settings import (auxiliary_space, chebyshev, convection_diffusion, direct, fixed_stress,
                              mass_matrix, on_whole, pearson_wathen, selfp, weighted_commutator)
from .petsc_settings import AMD, AMF, ILU, JACOBI, SCOTCH, ams, boomer, gamg
from .results import Record
from .rows import Row
from .teko_settings import teko_with_modes

SOR: Record = {"pc_type": "sor"}
SMALL_COARSE_GRID: Record = {"pc_gamg_threshold": 0, "pc_gamg_coarse_eq_limit": 500}
LEAN, STRONG, AGGRESSIVE = "hypre ext+i-mm", "hypre ext+i 0.5", "hypre aggressive"
ELASTIC, CONVECTIVE = "GAMG with rigid-body modes", "GAMG with ILU"
# The same as Gauss-Seidel on one rank. On more, the plain hybrid sweep can diverge.
L1 = {"relax_type_down": "l1-Gauss-Seidel", "relax_type_up": "backward-l1-Gauss-Seidel"}
MULTIGRID = {
    "hypre ext+i": boomer(**L1),
    LEAN: boomer(interp_type="ext+i-mm", P_max=3, **L1),
    # For coupled components, on which ext+i-mm weakens on two ranks.
    STRONG: boomer(P_max=3, strong_threshold=0.5, **L1),
    AGGRESSIVE: boomer(agg_nl=1, agg_num_paths=2, strong_threshold=0.5, **L1),
    # An aggregate too small for six modes leaves a zero on the coarse diagonal.
    ELASTIC: gamg(mg_levels_pc_sor_diagonal_shift=1e-12, **SMALL_COARSE_GRID),
    # Gauss-Seidel diverges on these Newton matrices.
    CONVECTIVE: gamg(mg_levels_pc_type="bjacobi", mg_levels_sub_pc_type="ilu", pc_gamg_agg_nsmooths=0,
                     **SMALL_COARSE_GRID)}
# The 3D problems with short rows, on which minimum fill beats nested dissection.
SPARSEST = ("stokes_mini", "magnetostatics", "maxwell_harmonic")


def mumps(row: Row, symmetric: bool = True) -> Contestant:
    """In a closed box the pressure's constant is a null pivot."""
    pivoting = {"icntl_24": 1} if row.name in ("sinker", "stokes_crouzeix") else {}
    ordering = AMD if row.dimension == 2 else AMF if row.name in SPARSEST else SCOTCH
    return direct(row, symmetric, ordering, **pivoting)


def with_mass(row: Row, multigrids: list[str], mass: Record = ILU, restart: int = 50, weight: float = 1,
              prune: bool = True) -> list[Contestant]:
    stabilised = row.name == "stokes_stabilised"
    splits = [mass_matrix(row, name, MULTIGRID[name], mass, restart, prune, weight=weight,
                          stabilised=stabilised, modes=name == ELASTIC) for name in multigrids]
    if ELASTIC in multigrids:
        splits.append(teko_with_modes(restart, weight))
    # Its Dirichlet columns make the stabilised matrix unsymmetric.
    return [*splits, mumps(row, symmetric=not stabilised)]


def rubber(row: Row) -> list[Contestant]:
    """A slender body has small separators, which suits a factorisation."""
    *splits, factored = with_mass(row, [ELASTIC, STRONG], restart=150, weight=2, prune=False)
    return [factored, *splits]


def steady_flow(row: Row) -> list[Contestant]:
    laplace = MULTIGRID[LEAN]
    pcd = convection_diffusion(row, CONVECTIVE, MULTIGRID[CONVECTIVE], laplace, ILU, restart=200)
    if row.dimension == 2:
        return [mumps(row, symmetric=False), direct(row, False, AMF), pcd]
    leading = {"ILU(0)": ILU, CONVECTIVE: MULTIGRID[CONVECTIVE]}
    return [*(weighted_commutator(row, name, leading[name], laplace, restart=200) for name in leading), pcd,
            mumps(row, symmetric=False)]


def transient_flow(row: Row) -> list[Contestant]:
    return [on_whole("PETSc ILU(0), BiCGSTAB", {**ILU, "ksp_type": "bcgs"}),
            on_whole("PETSc ILU(0), GMRES", {**ILU, "ksp_gmres_restart": 100,
                                             "sub_pc_factor_mat_ordering_type": "rcm"}),
            mumps(row, symmetric=False)]


def darcy(row: Row) -> list[Contestant]:
    splits = [selfp(row, f"ILU(0) and {name}", ILU, MULTIGRID[name]) for name in (LEAN, AGGRESSIVE)]
    return [mumps(row), direct(row, True, AMF), splits[0]] if row.dimension == 2 else [*splits, mumps(row)]


def poroelasticity(row: Row) -> list[Contestant]:
    splits = [fixed_stress(row, name, MULTIGRID[name], ILU, MULTIGRID[LEAN], 100, modes=name == ELASTIC)
              for name in (STRONG, AGGRESSIVE, ELASTIC)]
    return [*splits, mumps(row)]


def maxwell(row: Row) -> list[Contestant]:
    # HMIS, one aggressive level, symmetric Gauss-Seidel, ext+i, four entries in a row of P.
    nodal = "10,1,6,6,4"
    edges = {n: ams(cycle_type=n, amg_alpha_options=nodal, amg_beta_options=nodal) for n in (14, 1)}
    splits = [auxiliary_space(row, f"AMS cycle {n}", edges[n], MULTIGRID[LEAN], shift=2.0) for n in edges]
    return [*splits, mumps(row)]


def control(row: Row) -> list[Contestant]:
    # Wathen's bounds for linear tetrahedra.
    mass = chebyshev(5, 0.5, 2.5)
    return [*(pearson_wathen(row, name, mass, MULTIGRID[name]) for name in (AGGRESSIVE, LEAN)), mumps(row)]


PEERS: dict[str, Callable[[Row], list[Contestant]]] = {
    "stokes_cylinder": lambda row: with_mass(row, [LEAN, "hypre ext+i"]),
    "stokes_layered": lambda row: with_mass(row, ["hypre ext+i", AGGRESSIVE]),
    "stokes_mean_pressure": lambda row: with_mass(row, [LEAN, AGGRESSIVE]),
    "stokes_sphere_stress": lambda row: with_mass(row, [STRONG, AGGRESSIVE, ELASTIC]),
    "stokes_mini": lambda row: with_mass(row, [LEAN, AGGRESSIVE], SOR, restart=100, weight=0.3),
    "stokes_stabilised": lambda row: with_mass(row, [LEAN, AGGRESSIVE], weight=0.5),
    "stokes_crouzeix": lambda row: with_mass(row, [LEAN, AGGRESSIVE], JACOBI),
    "sinker": lambda row: with_mass(row, [STRONG, AGGRESSIVE, ELASTIC], restart=200, weight=2),
    "rubber_beam": rubber,
    "newton_cylinder": steady_flow,
    "newton_sphere": steady_flow,
    "convection_cell": lambda row: [mumps(row, symmetric=False), direct(row, False, AMF)],
    "transient_supg": transient_flow,
    "darcy_raviart": darcy,
    "darcy_second_order": darcy,
    "biot": poroelasticity,
    "magnetostatics": maxwell,
    "maxwell_harmonic": maxwell,
    "optimal_control": control,
}


def corpus_peers(row: Row) -> list[Contestant]:
    return PEERS[row.name](row)
