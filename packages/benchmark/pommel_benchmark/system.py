"""A linear system in memory."""
from dataclasses import dataclass
from typing import Any

import numpy as np

from .corpus.store import Stored


@dataclass(frozen=True)
class LinearSystem:
    matrix: Any
    load: Any
    # Arrays with an item for each unknown, as in `Stored`.
    unknowns: dict[str, Any]

    @staticmethod
    def read(stored: Stored) -> "LinearSystem":
        return LinearSystem(stored.matrix().tocsr(), stored.load(), stored.unknowns())

    def write(self, stored: Stored, description: str = "") -> Stored:
        stored.write({"K": self.matrix}, self.load, self.unknowns, description)
        return stored

    @property
    def size(self) -> int:
        return len(self.load)

    def taken(self, chosen: Any) -> "LinearSystem":
        """The equations and unknowns with these indices, in that order."""
        matrix = self.matrix[chosen][:, chosen]
        matrix.sort_indices()
        return LinearSystem(matrix, self.load[chosen],
                            {name: values[chosen] for name, values in self.unknowns.items()})

    def is_symmetric(self) -> bool:
        """Up to rounding in every row, however small its entries are."""
        sizes = abs(self.matrix) @ np.ones(self.size)
        defects = abs(self.matrix - self.matrix.T).tocsr() @ np.ones(self.size)
        return bool((defects <= 1e-12 * sizes).all())
