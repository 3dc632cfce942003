"""Systems in a folder of the user's: each subfolder has K.npz, b.npy or b.txt, and extra.npz."""
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator
from zipfile import BadZipFile

import numpy as np

from .corpus.store import Stored
from .rows import Row
from .system import LinearSystem


class BadExample(Exception):
    pass


@contextmanager
def reading(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, EOFError, BadZipFile) as error:
        raise BadExample(f"{folder}: {error}") from None


def labels(folder: Path) -> dict[str, Any]:
    """Only `field` must be given. Without coordinates, the unknowns lie in order on a line in space."""
    with np.load(folder / "extra.npz") as arrays:
        given = dict(arrays)
    if "field" not in given:
        raise ValueError("extra.npz has no array named field")
    size = len(given["field"])
    points = given.get("coordinates", np.outer(np.arange(size), [1.0, 0, 0]))
    return {"field": np.unique(given["field"], return_inverse=True)[1],
            "component": given.get("component", np.zeros(size, int)),
            "coordinates": np.nan_to_num(points).reshape(size, -1)}


def read_example(folder: Path) -> LinearSystem:
    with reading(folder):
        stored = Stored(folder)
        load = stored.load() if (folder / "b.npy").exists() else np.loadtxt(folder / "b.txt")
        system = LinearSystem(stored.matrix().tocsr().astype(float), load.ravel(), labels(folder))
        if any(system.matrix.shape != (system.size, len(values)) for values in system.unknowns.values()):
            raise ValueError("the sizes of K, b and extra.npz differ")
        if not system.load.any():
            raise ValueError("b is zero")
    return system


def example_rows(directory: Path) -> list[Row]:
    rows = []
    for folder in sorted(path.parent for path in directory.glob("*/K.npz")):
        with reading(folder):
            dimension = labels(folder)["coordinates"].shape[1]
        rows.append(Row(folder.name, "examples", dimension=dimension, options={"folder": str(folder)}))
    if not rows:
        raise BadExample(f"no subfolder of {directory} has a K.npz")
    return rows
