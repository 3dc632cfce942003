"""The PETSc peers, as entries of its options database. petsc_peer.py gives them their matrices."""
from .contestant import Contestant
from .results import Record
from .rows import Row

AMD, AMF, SCOTCH, PORD = 0, 2, 3, 4
ORDERINGS = {AMD: "AMD", AMF: "AMF", SCOTCH: "Scotch", PORD: "PORD"}
JACOBI: Record = {"pc_type": "jacobi"}
ILU: Record = {"pc_type": "bjacobi", "sub_pc_type": "ilu"}


def prefixed(prefix: str, options: Record) -> Record:
    return {prefix + key: value for key, value in options.items()}


def boomer(**changes: object) -> Record:
    """One V-cycle of BoomerAMG, with a forward Gauss-Seidel sweep down and a backward one up."""
    tuned = {"coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4, "strong_threshold": 0.25,
             "relax_type_down": "SOR/Jacobi", "relax_type_up": "backward-SOR/Jacobi", "no_CF": True,
             "max_row_sum": 1.0, **changes}
    return {"pc_type": "hypre", **prefixed("pc_hypre_boomeramg_", tuned)}


def neumann_boomer(**changes: object) -> Record:
    """For a singular Laplacian, whose coarsest grid cannot be eliminated."""
    return boomer(relax_type_coarse="symmetric-SOR/Jacobi", **changes)


def gamg(**changes: object) -> Record:
    return {"pc_type": "gamg", "mg_levels_ksp_type": "richardson", "mg_levels_ksp_max_it": 1,
            "mg_levels_pc_type": "sor", "pc_gamg_esteig_ksp_type": "cg", "pc_gamg_esteig_ksp_max_it": 5,
            **changes}


def ams(**changes: object) -> Record:
    return {"pc_type": "hypre", "pc_hypre_type": "ams", **prefixed("pc_hypre_ams_", changes)}


def factorisation(symmetric: bool, ordering: int, **changes: object) -> Record:
    # Without ICNTL(12) = 1, MUMPS orders a compressed graph, and takes several times as long.
    controls: Record = {"icntl_7": ordering, "icntl_12": 1, "icntl_14": 100, **changes}
    return {"pc_type": "cholesky" if symmetric else "lu", "pc_factor_mat_solver_type": "mumps",
            **prefixed("mat_mumps_", controls)}


def petsc(name: str, recipe: str, options: Record, fill: float = 0, **settings: object) -> Contestant:
    outer = {"ksp_type": "gmres", "ksp_pc_side": "right", "ksp_gmres_restart": 50, "ksp_max_it": 1000}
    return Contestant(name, "petsc", {"recipe": recipe, "options": {**outer, **options}, **settings}, fill)


def mumps(row: Row, ordering: int) -> Contestant:
    """Null pivot detection carries it through a singular matrix, and GMRES refines."""
    symmetric = row.symmetric if row.public else row.problem != "oseen"
    # Negating these block rows makes the three-field problems symmetric.
    negate = {"stokes-arrow": [1, 2], "stokes-chain": [1]}.get(row.problem, [])
    fill = 0 if row.dimension == 2 else 250 if row.discretisation == "q2q1" else 120
    # The chain's true pivots pass for null, and delaying them overruns the workspace: pivot statically.
    pivoting = {"cntl_4": 0.0} if row.problem == "stokes-chain" else {"icntl_24": 1}
    options = factorisation(symmetric, ordering, **pivoting)
    return petsc(f"MUMPS {'LDLt' if symmetric else 'LU'}, {ORDERINGS[ordering]}", "direct", options, fill,
                 negate=negate)


def field_split(name: str, recipe: str, leading: Record, schur: Record, outer: Record | None = None,
                **settings: object) -> Contestant:
    """The upper triangular Schur factorisation, with one application of each inner preconditioner."""
    options = {"pc_type": "fieldsplit", "pc_fieldsplit_type": "schur",
               "pc_fieldsplit_schur_fact_type": "upper",
               **prefixed("fieldsplit_0_", {"ksp_type": "preonly", **leading}),
               **prefixed("fieldsplit_1_", {"ksp_type": "preonly", **schur}), **(outer or {})}
    return petsc("PETSc " + name, recipe, options, 0, **settings)


def nested(name: str, leading: Record, last: Record, arrow: bool) -> Contestant:
    """Fields 2 and 3 together form the Schur complement, which is split again."""
    inner = {"pc_type": "fieldsplit", "pc_fieldsplit_type": "schur", "pc_fieldsplit_schur_fact_type": "full",
             "pc_fieldsplit_schur_precondition": "selfp", "fieldsplit_0_ksp_type": "preonly",
             "fieldsplit_0_pc_type": "jacobi", **prefixed("fieldsplit_1_", {"ksp_type": "preonly", **last})}
    return field_split(name, "nested", leading, inner, arrow=arrow)


def greif_schotzau(name: str, edges: Record, nodes: Record, shift: float) -> Contestant:
    return petsc("PETSc Greif-Schötzau, " + name, "maxwell",
                 {**prefixed("edges_", edges), **prefixed("nodes_", nodes)},
                 shift=shift)
