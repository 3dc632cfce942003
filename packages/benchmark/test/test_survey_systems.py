"""The survey's elements and systems, the disguises and the examples, at sizes for dense algebra."""
import tempfile
import unittest
from dataclasses import replace
from pathlib import Path

try:
    import numpy as np
    import scipy.sparse as sparse
except ImportError:
    raise unittest.SkipTest("NumPy or SciPy is missing") from None

from pommel_benchmark.disguises import DISGUISES
from pommel_benchmark.entries import penalty_relief
from pommel_benchmark.examples import BadExample, example_rows, read_example
from pommel_benchmark.survey.draws import DISGUISE_NAMES, PHYSICS, PLAIN, Draw, draws
from pommel_benchmark.survey.forms import inner, known
from pommel_benchmark.survey.generation import ASSEMBLERS, at_resolution, generate
from pommel_benchmark.survey.model import Model

MESH = {"mesh": "graded", "grading": 3, "jittered": True, "pattern": "coupled pairs"}


def small_model(elements, dimension, **mesh):
    return Model({**MESH, **mesh, "elements": elements}, [1] * dimension, 2, np.random.default_rng(0))


def equilibrated(system):
    """The dense matrix with entries of up to 1 in each row and column, and the factors of both."""
    matrix, rows, columns = system.matrix.toarray(), np.ones(system.size), np.ones(system.size)
    for _ in range(12):
        rows /= np.sqrt(abs(rows[:, None] * matrix * columns).max(axis=1))
        columns /= np.sqrt(abs(rows[:, None] * matrix * columns).max(axis=0))
    return rows[:, None] * matrix * columns, rows, columns


def solution(system):
    matrix, rows, columns = equilibrated(system)
    return columns * np.linalg.solve(matrix, rows * system.load)


class Elements(unittest.TestCase):
    def test_nodal_elements_give_the_energy_of_a_linear_function(self):
        for dimension in (2, 3):
            for name in ("P1", "P2", "P3", "P1b", "CR1", "Q1", "Q2"):
                with self.subTest(name=name, dimension=dimension):
                    model = small_model(name, dimension)
                    field = model.field(name)
                    system = model.system(inner(field.trial.grad, field.test.grad) - field.test.value)
                    x = system.unknowns["coordinates"] @ [1, 2, 2][:dimension]
                    self.assertAlmostEqual(x @ system.matrix @ x, [5, 9][dimension - 2])
                    self.assertAlmostEqual(system.load.sum(), 1)

    def test_fluxes_obey_the_divergence_theorem(self):
        for dimension in (2, 3):
            for name in ("RT1", "RT2", "BDM1", "RTQ1"):
                with self.subTest(name=name, dimension=dimension):
                    model = small_model(name, dimension)
                    flux = model.field(name)
                    flux.fix(model.sides)
                    x = known(model.at_points(lambda points: points[..., 0]))
                    defects = model.vector(x * flux.test.div + flux.test.value[0])
                    self.assertLess(abs(defects[~flux.blocks[0].fixed]).max(), 1e-12)

    def test_the_curl_vanishes_on_exactly_the_gradients(self):
        for dimension in (2, 3):
            for edges, nodes in (("N1", "P1"), ("N2", "P2"), ("NQ1", "Q1")):
                with self.subTest(name=edges, dimension=dimension):
                    model = small_model(edges, dimension)
                    field, potential = model.field(edges), model.field(nodes)
                    u, v, size = field.trial, field.test, field.blocks[0].numbering.size
                    curls, mass, coupling = (model.matrix(form).toarray()[:size] for form in (
                        inner(u.curl, v.curl), inner(u.value, v.value), inner(potential.trial.grad, v.value)))
                    gradients = np.linalg.solve(mass[:, :size], coupling[:, size:])
                    self.assertLess(abs(curls[:, :size] @ gradients).max(), 1e-8)
                    self.assertEqual(size - np.linalg.matrix_rank(curls, 1e-8), gradients.shape[1] - 1)

    def test_no_cell_turns_inside_out(self):
        for mesh in ({"mesh": "graded", "grading": 30}, {"mesh": "stretched", "aspect": 100}):
            for name in ("P1", "Q1"):
                for dimension, resolution in ((2, 50), (3, 6), (3, 12)):
                    with self.subTest(name=name, resolution=resolution, **mesh):
                        model = Model({**MESH, **mesh, "elements": name}, [1] * dimension, resolution,
                                      np.random.default_rng(0))
                        self.assertAlmostEqual(model.quadrature.volumes.sum(), 1, 12)


class Systems(unittest.TestCase):
    def test_every_physics_and_disguise_is_implemented(self):
        self.assertEqual((list(ASSEMBLERS), tuple(DISGUISES)), (list(PHYSICS), DISGUISE_NAMES))

    def test_each_is_regular_or_has_one_consistent_null_vector(self):
        for draw in draws(2, 52):
            plain = replace(draw, choices={**draw.choices, "disguise": PLAIN})
            system = at_resolution(plain, 4 if draw.dimension == 2 else 2)
            if system.size > 1000:
                continue
            with self.subTest(draw.description):
                matrix, rows, _ = equilibrated(system)
                x, _, rank, _ = np.linalg.lstsq(matrix, rows * system.load, 1e-12)
                self.assertEqual(system.size - rank, draw.singular)
                self.assertLess(np.linalg.norm(matrix @ x - rows * system.load),
                                1e-8 * np.linalg.norm(rows * system.load))

    def test_a_draw_has_its_size_and_repeats(self):
        for draw in draws(2, 4):
            first, second = generate(draw, 0.05), generate(draw, 0.05)
            self.assertTrue(1000 <= first.size <= 5000)
            self.assertEqual((first.matrix != second.matrix).nnz, 0)


class Disguises(unittest.TestCase):
    choices = {**MESH, "elements": "P2-P1", "form": "stress", "boundary": "channel", "order": "by node",
               "pattern": "all pairs", "Dirichlet": "rows", "disguise": PLAIN}

    @classmethod
    def setUpClass(cls):
        system = at_resolution(Draw(2, 1, "stokes", 2, 0, cls.choices), 4)
        cls.plain = replace(system, unknowns={**system.unknowns, "solution": solution(system)})

    def disguised(self, name):
        return DISGUISES[name](self.plain, np.random.default_rng(0))

    def test_each_changes_the_matrix_and_keeps_the_solution(self):
        before = self.plain.matrix.copy()
        for name in DISGUISES:
            with self.subTest(name):
                system = self.disguised(name)
                self.assertFalse(system.matrix.shape == before.shape and system.matrix.nnz == before.nnz
                                 and (system.matrix != before).nnz == 0)
                system = system.taken(np.flatnonzero(system.matrix.getnnz(axis=1)))
                found = solution(system)
                for field in (0, 1):
                    x, wanted = (values[system.unknowns["field"] == field]
                                 for values in (found, system.unknowns["solution"]))
                    unit = (wanted @ wanted) / (x @ wanted) if name == "units" else 1
                    self.assertLess(abs(unit * x - wanted).max(), 1e-5 * abs(wanted).max())
        self.assertTrue(np.array_equal(before.data, self.plain.matrix.data))

    def test_stored_zeros_stay_unless_pruned(self):
        for name in set(DISGUISES) - {"pruned", "condensed"}:
            self.assertEqual(self.disguised(name).matrix.nnz, self.plain.matrix.nnz, name)
        self.assertTrue(self.disguised("pruned").matrix.data.all())

    def test_penalties_and_only_they_are_scaled_down_for_the_check(self):
        matrix, fixed = self.disguised("penalties").matrix, self.plain.unknowns["fixed"]
        self.assertTrue((penalty_relief(self.plain.matrix) == 1).all())
        self.assertTrue(np.array_equal(penalty_relief(matrix[50:], 50) < 1e-25, fixed[50:]))

    def test_unused_unknowns_have_no_entry_and_no_load(self):
        system = self.disguised("unused")
        empty = system.matrix.getnnz(axis=1) == 0
        self.assertEqual(empty.sum(), self.plain.size // 100)
        self.assertFalse(system.matrix.getnnz(axis=0)[empty].any() or system.load[empty].any())


class Examples(unittest.TestCase):
    def test_a_folder_is_read_or_refused_with_its_name(self):
        with tempfile.TemporaryDirectory() as scratch:
            self.assertRaises(BadExample, example_rows, Path(scratch))
            folder = Path(scratch, "tiny")
            folder.mkdir()
            sparse.save_npz(folder / "K.npz", sparse.identity(3, format="coo"))
            self.assertRaisesRegex(BadExample, "tiny", example_rows, Path(scratch))
            np.savez(folder / "extra.npz", field=[4, 4, 7])
            self.assertEqual([row.name for row in example_rows(Path(scratch))], ["tiny"])
            np.savetxt(folder / "b.txt", [1, 2])
            self.assertRaisesRegex(BadExample, "sizes", read_example, folder)
            np.save(folder / "b.npy", [1.0, 2, 3])
            self.assertEqual(read_example(folder).unknowns["field"].tolist(), [0, 0, 1])
