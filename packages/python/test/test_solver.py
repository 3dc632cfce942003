"""The module's results, against dense solves."""

import json
import os
import pickle
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
import scipy.sparse.linalg

import pommel
from systems import flow, random_vectors

pytestmark = pytest.mark.filterwarnings("error::pommel.SolveWarning")

K = flow(6, wind=1)
SIZE = K.shape[0]
B = random_vectors(SIZE)


def assert_solves(matrix, b, x):
    assert x.shape == np.shape(b)
    np.testing.assert_allclose(x, np.linalg.solve(matrix.toarray().astype(float), b), atol=1e-4)


def changed(matrix, **arrays):
    result = matrix.copy()
    for name, array in arrays.items():
        setattr(result, name, array)
    return result


@pytest.mark.parametrize("kind", ["matrix", "array"])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"])
def test_every_format(layout, kind):
    x, report = pommel.solve(getattr(sp, f"{layout}_{kind}")(K), B)
    assert report.converged
    assert_solves(K, B, x)


@pytest.mark.parametrize("values", [np.int8, np.int64, np.float32, np.longdouble, ">f8"])
@pytest.mark.parametrize("indices", [np.int32, np.int64])
def test_every_type(values, indices):
    matrix = changed(K, data=K.data.astype(values), indices=K.indices.astype(indices))
    assert_solves(K, B, pommel.solve(matrix, B)[0])


def test_repeated_and_unsorted_entries_are_added_and_no_array_changes():
    order = np.concatenate([np.tile(row[::-1], 2) for row in np.split(np.arange(K.nnz), K.indptr[1:-1])])
    matrix = sp.csr_matrix((K.data[order] / 2, K.indices[order], 2 * K.indptr))
    guess = np.ones(SIZE)
    arrays = [matrix.data, matrix.indices, matrix.indptr, B.copy(), guess]
    copies = [array.copy() for array in arrays]
    assert_solves(K, B, pommel.solve(matrix, arrays[3], guess=guess)[0])
    for array, copy in zip(arrays, copies):
        np.testing.assert_array_equal(array, copy)


@pytest.mark.parametrize("b", [random_vectors(SIZE, 1), random_vectors(SIZE, 3), random_vectors(3, SIZE).T,
                               random_vectors(2 * SIZE)[::2], list(range(SIZE))])
def test_x_has_the_shape_of_b(b):
    assert_solves(K, b, pommel.solve(K, b, tolerance=1e-12)[0])


@pytest.mark.parametrize("columns", [(), (2,)])
def test_arrays_on_huge_pages(columns):
    matrix = flow(160)
    exact = random_vectors(matrix.shape[0], *columns)
    np.testing.assert_allclose(pommel.solve(matrix, matrix @ exact, tolerance=1e-11)[0], exact, atol=1e-4)


def test_sparse_b():
    b = sp.identity(SIZE, format="csc")[:, :2]
    assert_solves(K, b.toarray(), pommel.solve(K, b)[0])


def test_rebuild_and_transpose():
    solver = pommel.Solver(K)
    assert_solves(K, B, solver.solve(B)[0])
    other = flow(6, wind=2) + 0.1 * sp.eye(SIZE, k=3)
    solver.rebuild(other)
    assert_solves(other.T, B, solver.solve(B, transpose=True)[0])
    for refused in (flow(5), other * np.nan):
        with pytest.raises(ValueError):
            solver.rebuild(refused)
    assert_solves(other, B, solver.solve(B)[0])
    assert_solves(K.T, B, pommel.solve(K, B, transpose=True)[0])


def test_guess_and_limits():
    solver = pommel.Solver(K)
    with pytest.warns(pommel.SolveWarning, match="not converged") as caught:
        assert not solver.solve(B, maximum_iterations=0)[1].converged
    assert caught[0].filename == __file__
    assert solver.solve(B, guess=np.linalg.solve(K.toarray(), B), maximum_iterations=0)[1].converged
    assert "1e-12" in solver.solve(B, tolerance=1e-12)[1].stop_reason


def test_a_converged_solve_that_may_be_off_warns():
    exact = B * (np.arange(SIZE) < 72)
    with pytest.warns(pommel.SolveWarning, match="field 2"):
        assert pommel.solve(K, K @ exact)[1].converged


def test_keys_override_xml(tmp_path):
    path = tmp_path / "keys.xml"
    path.write_text('<ParameterList><Parameter name="Type" type="string" value="Pommel SS"/>'
                    '<Parameter name="Alpha" type="double" value="2"/></ParameterList>')
    assert pommel.Solver(K, xml=path).report.parameters["Alpha"] == 2
    assert pommel.Solver(K, xml=path, alpha=0.5).report.parameters["Alpha"] == 0.5


def test_keys_in_every_spelling():
    library = {"mine": {"Type": "Ifpack2", "Prec Type": "RELAXATION",
                        "Ifpack2 Settings": {"relaxation: sweeps": 2}}}
    report = pommel.solve(K, B, alpha=0.5, method="ss", block_sizes=(72, 36), application="Leading First",
                          inverse_factory_library=library, equilibrate=False, **{"Inverse Type": "mine"})[1]
    assert (report.method, report.parameters["Alpha"], report.parameters["Equilibrate"]) == ("ss", 0.5, False)
    assert "Ifpack2" in report.tree
    assert pommel.Solver(K, method="direct").report.factored_share == 1


def test_labels_and_coordinates():
    cells = np.indices((6, 6)).reshape(2, -1).T
    x, report = pommel.solve(K, B, labels=np.arange(SIZE) >= 72, coordinates=cells)
    assert_solves(K, B, x)
    assert "given labels" in str(report)


def test_null_space():
    ring = sp.identity(8) - sp.eye(8, k=1) - sp.eye(8, k=-7)
    matrix = sp.bmat([[sp.identity(8), ring], [ring.T, None]])
    assert pommel.Solver(matrix, null_space=np.arange(16) >= 8).report.nullity == 1


def test_report_is_that_of_the_command(tmp_path):
    scipy.io.mmwrite(tmp_path / "K.mtx", K)
    scipy.io.mmwrite(tmp_path / "b.mtx", B[:, None], precision=17)
    command = [os.environ["POMMEL_COMMAND"], "solve", tmp_path / "K.mtx", tmp_path / "b.mtx"]
    report = pickle.loads(pickle.dumps(pommel.solve(K, B)[1]))
    fields = json.loads(subprocess.check_output([*command, "--json"]))
    for name in ("converged", "iterations", "method", "parameters", "block_sizes", "findings", "tree"):
        assert getattr(report, name) == fields[name]
    assert fields["version"] == pommel.__version__
    assert str(report).split("\nTime ")[0] in subprocess.check_output(command, encoding="utf-8")
    assert report.phases[-1].name == "iteration" and report.stages[-1].method == report.method


@pytest.mark.parametrize("transposed", [False, True])
def test_preconditioner_serves_scipy(transposed):
    matrix = flow(24, wind=1)
    inverse = pommel.Solver(matrix, inner="multigrid").preconditioner()
    assert isinstance(inverse, scipy.sparse.linalg.LinearOperator)
    if transposed:
        matrix, inverse = matrix.T, inverse.T
    b = random_vectors(matrix.shape[0], 2)
    x, _ = scipy.sparse.linalg.gmres(matrix, b[:, 0], M=inverse, restart=60, maxiter=2, atol=0)
    assert np.linalg.norm(matrix @ x - b[:, 0]) < 1e-3 * np.linalg.norm(b[:, 0])
    np.testing.assert_allclose((inverse @ b)[:, 1], inverse @ b[:, 1])


def test_threads():
    with ThreadPoolExecutor(3) as pool:
        for scale, (x, _) in enumerate(pool.map(lambda factor: pommel.solve(factor * K, B), [1, 2, 3]), 1):
            assert_solves(scale * K, B, x)


@pytest.mark.parametrize("matrix", [K.toarray(), None, K[:-1], K * 1j, K * np.nan, sp.csr_matrix((0, 0))])
def test_bad_matrices(matrix):
    with pytest.raises(ValueError, match="^K "):
        pommel.Solver(matrix)


@pytest.mark.parametrize("arguments", [
    {"b": B[1:]}, {"b": B * 1j}, {"b": B * np.inf}, {"b": B[None]}, {"b": np.ones((SIZE, 0))}, {"b": 1},
    {"b": np.ones((SIZE, 1, 1))}, {"b": "b"}, {"b": None}, {"guess": B[:, None]}, {"guess": B * np.nan},
    {"labels": B}, {"labels": [0, 1]}, {"coordinates": B}, {"coordinates": np.ones((5, 2))},
    {"null_space": B[1:]}, {"tolerance": 1e-6, "Tolerance": 1e-7}])
def test_bad_arrays(arguments):
    with pytest.raises(ValueError):
        pommel.solve(K, **{"b": B, **arguments})


@pytest.mark.parametrize("arguments, words", [
    ({"tolerence": 1}, 'Did you mean "Tolerance"'), ({"tolerance": -1}, "must be a number"),
    ({"method": "best"}, "unknown method"), ({"xml": "missing.xml"}, "cannot be read"),
    ({"block_sizes": (1, 2)}, "108"), ({"K": changed(K, indices=K.indices + 1)}, "the column 108")])
def test_the_library_refuses(arguments, words):
    with pytest.raises(pommel.Error, match=words):
        pommel.solve(**{"K": K, "b": B, **arguments})
