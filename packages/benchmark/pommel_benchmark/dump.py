"""Reads the binary files that src/pommel/benchmark/dump.hpp describes."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Dump:
    folder: Path
    ranks: int

    def path(self, name: str, rank: int) -> Path:
        return self.folder / f"{name}.{rank}"

    def integers(self, name: str, rank: int) -> Any:
        return np.fromfile(self.path(name, rank), np.int32)

    def reals(self, name: str, rank: int) -> Any:
        return np.fromfile(self.path(name, rank), np.float64)

    def rows(self, name: str, rank: int) -> tuple[Any, Any, Any]:
        """The starts, global columns and values of one rank's rows."""
        return (self.integers(name + ".starts", rank), self.integers(name + ".columns", rank),
                self.reals(name + ".values", rank))

    def field_sizes(self) -> list[int]:
        return [int(size) for size in np.sum([self.integers("fields", r) for r in range(self.ranks)], axis=0)]

    def unknowns(self) -> int:
        return sum(self.field_sizes())

    def residual(self, relieved: bool = False) -> float:
        """‖b − K·x‖/‖b‖ by SciPy. `relieved` scales down the rows with a penalty, which hide the others."""
        from scipy.sparse import csr_matrix  # Only the driver pays for the import.

        from .entries import penalty_relief
        x = np.concatenate([self.reals("x", rank) for rank in range(self.ranks)])
        residuals, loads, first = [], [], 0
        for rank in range(self.ranks):
            b = self.reals("b", rank)
            if len(b) == 0:
                continue
            values = np.memmap(self.path("K.values", rank), np.float64, "r")
            columns = np.memmap(self.path("K.columns", rank), np.int32, "r")
            k = csr_matrix((values, columns, self.integers("K.starts", rank)),
                           shape=(len(b), self.unknowns()))
            weights = penalty_relief(k, first) if relieved else 1
            residuals.append(np.linalg.norm(weights * (b - k @ x)))
            loads.append(np.linalg.norm(weights * b))
            first += len(b)
        return float(np.linalg.norm(residuals) / np.linalg.norm(loads))

    def take_residual(self) -> float:
        """Also removes x, so that no later run is credited with it."""
        residual = self.residual()
        for rank in range(self.ranks):
            self.path("x", rank).unlink()
        return residual
