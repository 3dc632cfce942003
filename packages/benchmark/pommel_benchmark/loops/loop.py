"""A sequence of systems, and its files."""
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable

import numpy as np


@dataclass(frozen=True)
class Loop:
    # The field of each unknown.
    field: Any
    # The matrix, right-hand side and solution of each system. It is solved when its turn comes.
    steps: Iterable[tuple[Any, Any, Any]]
    # Whether an application would start from the last solution, as it does not for Newton's corrections.
    warm: bool

    def write(self, folder: Path) -> int:
        """Gives the number of steps. The folder appears whole, or not at all."""
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder.parent) as scratch:
            partial, pattern, count = Path(scratch, "loop"), {}, 0
            partial.mkdir()
            for matrix, load, solution in self.steps:
                if count == 0:
                    pattern = {"indptr": matrix.indptr, "indices": matrix.indices}
                    np.savez(partial / "pattern.npz", **pattern, field=self.field, warm=self.warm)
                elif not all(np.array_equal(getattr(matrix, name), kept) for name, kept in pattern.items()):
                    raise ArithmeticError(f"the pattern of {folder.name} changes in step {count}")
                np.savez(partial / f"{count:03}.npz", values=matrix.data, b=load, x=solution)
                count += 1
            partial.rename(folder)
        return count
