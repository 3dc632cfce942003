"""What needs a process of its own: the start and end of MPI, and Ctrl-C."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

SYSTEM = """
from systems import flow, random_vectors
K = flow(12)
b = random_vectors(K.shape[0])
"""

# The signal comes once the library has been called. Without it, the solve would take very long.
ENDLESS = SYSTEM + """
import os, signal, threading, pommel
signal.signal(signal.SIGINT, signal.default_int_handler)
large = flow(300)
solver = pommel.Solver(large, method="none", restart=2)

def interrupt():
    while not any(thread.name == "pommel" for thread in threading.enumerate()):
        pass
    os.kill(os.getpid(), signal.SIGINT)

def interrupted(work):
    for thread in threading.enumerate():
        if thread.name == "pommel":
            thread.join()
    threading.Thread(target=interrupt, daemon=True).start()
    work()

def endless_solve():
    solver.solve(random_vectors(large.shape[0], 10), tolerance=1e-14, maximum_iterations=10**9)
"""


def run(script):
    """With none of the settings for Open MPI that the tests have."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("OMPI", "PRTE"))}
    environment["PYTHONPATH"] = os.pathsep.join(sys.path)
    return subprocess.run([sys.executable, "-B", "-c", script], cwd=Path(__file__).parent, env=environment,
                          capture_output=True, text=True)


def assert_silent_success(script):
    result = run(script)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


@pytest.mark.parametrize("imports", [
    "import pommel; from mpi4py import MPI", "from mpi4py import MPI; import pommel",
    "import mpi4py; mpi4py.rc.threads = False; from mpi4py import MPI; import pommel"])
def test_beside_mpi4py(imports):
    assert_silent_success(imports + SYSTEM + """
solver = pommel.Solver(K, method="direct")
assert solver.solve(b)[1].converged and MPI.COMM_WORLD.allreduce(2) == 2
""")


def test_after_mpi_has_ended():
    assert_silent_success("import pommel, pytest\nfrom mpi4py import MPI" + SYSTEM + """
solver = pommel.Solver(K, method="direct")
MPI.Finalize()
with pytest.raises(pommel.Error, match="MPI is not running"):
    solver.solve(b)
""")


def test_children_inherit_no_settings_of_mpi():
    assert_silent_success("import pommel, subprocess\nassert b'MCA' not in subprocess.check_output('env')")


@pytest.mark.parametrize("work", ["endless_solve", "lambda: pommel.Solver(large)"])
def test_work_goes_on_after_ctrl_c(work):
    assert_silent_success(ENDLESS + f"""
import pytest
with pytest.raises(KeyboardInterrupt):
    interrupted({work})
assert pommel.solve(K, b)[1].converged
with pytest.warns(pommel.SolveWarning):
    assert solver.solve(random_vectors(large.shape[0]), maximum_iterations=2)[1].iterations == 2
""")


def test_ctrl_c_ends_the_process():
    result = run(ENDLESS + "interrupted(endless_solve)")
    assert result.returncode == -signal.SIGINT
    assert result.stderr.endswith("KeyboardInterrupt\n")
