"""Distributes a system of the corpus, and writes it in the format that dump.py reads."""
from typing import Any

import numpy as np

from .corpus.catalogue import NEXT
from .corpus.store import Stored
from .dump import Dump


def bisect(points: Any, parts: int) -> Any:
    """The part of each point, by cuts across the longest side. Equal points stay together."""
    owners = np.zeros(len(points), np.int32)
    if parts > 1 and len(points) > 0:
        along = points[:, np.ptp(points, axis=0).argmax()]
        first = parts // 2
        below = along < np.quantile(along, first / parts)
        owners[below] = bisect(points[below], first)
        owners[~below] = first + bisect(points[~below], parts - first)
    return owners


def nodes(points: Any) -> Any:
    """For each point, the index of the first that equals it."""
    order = np.lexsort(points.T)
    starts = np.r_[True, np.diff(points[order], axis=0).any(axis=1)]
    result = np.empty(len(points), int)
    result[order] = order[starts][np.cumsum(starts) - 1]
    return result


def rows_of_ranks(unknowns: dict[str, Any], ranks: int, by_field: bool) -> list[Any]:
    """Each rank's unknowns, in the given order, or else by field, node and component."""
    points = unknowns["coordinates"]
    order = np.arange(len(points))
    if by_field:
        order = np.lexsort((unknowns["component"], nodes(points), unknowns["field"]))
    owners = bisect(points, ranks)[order]
    return [order[owners == rank] for rank in range(ranks)]


class Writer:
    def __init__(self, dump: Dump, owned: list[Any]) -> None:
        self.dump = dump
        self.owned = owned
        self.renumbered = np.argsort(np.concatenate(owned)).astype(np.int32)

    def array(self, name: str, values: Any, kind: type) -> None:
        for rank, rows in enumerate(self.owned):
            values[rows].astype(kind).tofile(self.dump.path(name, rank))

    def matrix(self, name: str, matrix: Any) -> None:
        """Stored zeros stay."""
        for rank, rows in enumerate(self.owned):
            part = matrix[rows]
            part.indices = self.renumbered[part.indices]
            part.has_sorted_indices = False
            part.sort_indices()
            for suffix, integers in (("width", [len(rows)]), ("starts", part.indptr),
                                     ("columns", part.indices)):
                np.asarray(integers, np.int32).tofile(self.dump.path(f"{name}.{suffix}", rank))
            part.data.tofile(self.dump.path(f"{name}.values", rank))


def write_dump(system: Stored, dump: Dump, by_field: bool) -> None:
    """Only a dump by field has the fields, the coordinates and the auxiliary matrices."""
    unknowns = system.unknowns()
    writer = Writer(dump, rows_of_ranks(unknowns, dump.ranks, by_field))
    writer.matrix("K", system.matrix())
    writer.array("b", system.load(), np.float64)
    fields = unknowns["field"] * by_field
    for rank, rows in enumerate(writer.owned):
        sizes = np.bincount(fields[rows], minlength=fields.max() + 1)
        sizes.astype(np.int32).tofile(dump.path("fields", rank))
    if by_field:
        writer.array("coordinates", unknowns["coordinates"], np.float64)
        for name in system.auxiliary_names():
            writer.matrix(name, system.matrix(name))


def add_next_step(system: Stored, dump: Dump) -> None:
    """Adds "K.next" and "b.next" to a dump in the given order."""
    step = Stored(system.folder / NEXT)
    writer = Writer(dump, rows_of_ranks(step.unknowns(), dump.ranks, False))
    writer.matrix("K.next", step.matrix())
    writer.array("b.next", step.load(), np.float64)
