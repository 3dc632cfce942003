"""A system on disk."""
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sparse


@dataclass(frozen=True)
class Stored:
    """A folder with K.npz, b.npy, unknowns.npz, and NAME.npz for each auxiliary matrix.

    unknowns.npz has the `field`, `component` and `coordinates` of each unknown, and whether it is `fixed`.
    Auxiliary matrices have the size and the numbering of K."""
    folder: Path

    def matrix(self, name: str = "K") -> Any:
        return sparse.load_npz(self.folder / f"{name}.npz")

    def load(self) -> Any:
        return np.load(self.folder / "b.npy")

    def unknowns(self) -> dict[str, Any]:
        with np.load(self.folder / "unknowns.npz") as arrays:
            return dict(arrays)

    def auxiliary_names(self) -> list[str]:
        return sorted({path.stem for path in self.folder.glob("*.npz")} - {"K", "unknowns"})

    def write(self, matrices: dict[str, Any], load: Any, unknowns: dict[str, Any],
              description: str = "") -> None:
        """The folder appears whole, or not at all."""
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=self.folder.parent) as scratch:
            partial = Path(scratch, "system")
            partial.mkdir()
            for name, matrix in matrices.items():
                sparse.save_npz(partial / f"{name}.npz", matrix, compressed=False)
            np.save(partial / "b.npy", load)
            np.savez(partial / "unknowns.npz", **unknowns)
            if description:
                (partial / "description.txt").write_text(description + "\n", encoding="utf-8")
            shutil.rmtree(self.folder, ignore_errors=True)
            partial.rename(self.folder)
