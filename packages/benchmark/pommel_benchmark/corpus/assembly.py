"""From forms to SciPy's matrices."""
from dataclasses import dataclass, field
from typing import Any, Callable

import dolfin as df
import scipy.sparse as sparse

from .dirichlet import Dirichlet
from .spaces import Field

df.set_log_level(df.LogLevel.WARNING)
df.parameters["form_compiler"]["quadrature_degree"] = 4
# More optimisation costs the compiler more time than it saves the assembly.
df.parameters["form_compiler"]["cpp_optimize_flags"] = "-O1"


def matrix_of(form: Any) -> Any:
    """With an entry for any two unknowns that share a cell, zero or not."""
    assembled = df.as_backend_type(df.assemble(form)).mat()
    starts, columns, values = assembled.getValuesCSR()
    return sparse.csr_matrix((values, columns, starts), assembled.getSize())


def embedded(part: Field, form: Any) -> Any:
    """The matrix of a form on one field, in the numbering of the mixed space."""
    entries = matrix_of(form).tocoo()
    return sparse.csr_matrix((entries.data, (part.places[entries.row], part.places[entries.col])),
                             (part.whole_size, part.whole_size))


@dataclass
class System:
    bilinear: Any
    linear: Any
    dirichlet: Dirichlet
    # Makes the matrices that an expert would hand to a preconditioner, by name.
    auxiliary: Callable[[], dict[str, Any]] = field(default=dict)
    # Whether the conditions clear columns as well as rows.
    symmetric: bool = True
    # In a sequence of Newton or time steps: solves this system's K and b, and gives the system after it.
    advance: Callable[[Any, Any], "System"] | None = None

    def assemble(self) -> tuple[Any, Any]:
        matrix, load = matrix_of(self.bilinear), df.assemble(self.linear).get_local()
        self.dirichlet.impose(matrix, load, self.symmetric)
        return matrix, load
