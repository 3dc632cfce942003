"""Arrays that several problems or scales share, kept on disk."""
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np


@dataclass(frozen=True)
class Memo:
    folder: Path

    def arrays(self, key: str, compute: Callable[[], list[Any]]) -> list[Any]:
        path = self.folder / f"{key}.npz"
        if not path.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            partial = self.folder / f".partial-{os.getpid()}.npz"
            np.savez(partial, *compute())
            partial.replace(path)
        with np.load(path) as stored:
            return list(stored.values())
