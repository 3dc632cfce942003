"""The distribution of a stored system over ranks, with no DOLFIN and no solver."""
import tempfile
import unittest
from pathlib import Path
from typing import Any

try:
    import numpy as np
    import scipy.sparse as sparse
except ImportError:
    raise unittest.SkipTest("NumPy or SciPy is missing") from None

from pommel_benchmark.corpus.store import Stored
from pommel_benchmark.corpus_dump import bisect, rows_of_ranks, write_dump
from pommel_benchmark.dump import Dump

NODES = 40


def shuffled_unknowns() -> dict[str, Any]:
    """Two components and a pressure at each node of a strip."""
    generator = np.random.default_rng(1)
    node, kind = np.divmod(generator.permutation(3 * NODES), 3)
    return {"field": kind // 2, "component": kind % 2,
            "coordinates": (generator.random((NODES, 2)) * [1, 10])[node]}


class Distribution(unittest.TestCase):
    unknowns = shuffled_unknowns()

    def test_bisection_cuts_the_longest_side_evenly(self) -> None:
        points = self.unknowns["coordinates"]
        owners = bisect(points, 4)
        self.assertEqual(np.bincount(owners).tolist(), [30] * 4)
        self.assertTrue((np.diff(owners[points[:, 1].argsort()]) >= 0).all())

    def test_a_flat_dump_keeps_the_order_within_a_rank(self) -> None:
        for rows in rows_of_ranks(self.unknowns, 2, False):
            self.assertTrue((np.diff(rows) > 0).all())

    def test_a_dump_by_field_interleaves_the_components(self) -> None:
        for rows in rows_of_ranks(self.unknowns, 2, True):
            self.assertEqual(self.unknowns["component"][rows].tolist(), [0, 1] * 20 + [0] * 20)
            points = self.unknowns["coordinates"][rows]
            self.assertTrue((points[:40:2] == points[1:40:2]).all() and (points[:40:2] == points[40:]).all())

    def test_a_dump_is_the_same_system_with_its_stored_zeros(self) -> None:
        matrix = sparse.random(3 * NODES, 3 * NODES, 0.1, "csr", random_state=2)
        matrix.data[::3] = 0
        solution = np.arange(3.0 * NODES)
        with tempfile.TemporaryDirectory() as scratch:
            system, dump = Stored(Path(scratch, "system")), Dump(Path(scratch), 2)
            system.write({"K": matrix}, matrix @ solution, self.unknowns)
            for by_field, sizes in ((False, [120]), (True, [80, 40])):
                write_dump(system, dump, by_field)
                for rank, rows in enumerate(rows_of_ranks(self.unknowns, 2, by_field)):
                    solution[rows].tofile(dump.path("x", rank))
                self.assertLess(dump.take_residual(), 1e-14)
                self.assertEqual(dump.field_sizes(), sizes)
                self.assertEqual(sum(len(dump.rows("K", rank)[2]) for rank in range(2)), matrix.nnz)
