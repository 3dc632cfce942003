/* Uses solvers before MPI starts, after it ends, and at exit. */
#include <pommel/pommel.h>
#include <stdio.h>
#include <stdlib.h>

static pommel_solver* destroyed_at_exit;

static void expect(int status, int wanted, const char* step) {
  if (status == wanted) return;
  fprintf(stderr, "%s gave %d, not %d: %s\n", step, status, wanted, pommel_error_message());
  _Exit(1);
}

static int create(MPI_Comm comm, int rank, pommel_solver** solver) {
  const int64_t first = (int64_t)2 * rank;
  const int64_t row_starts[] = {0, 2, 3}, columns[] = {first, first + 1, first};
  const double values[] = {2, 1, 1};
  return pommel_create(comm, 2, row_starts, columns, values, solver);
}

static int solve(pommel_solver* solver) {
  const double b[] = {3, 1};
  double x[] = {0, 0};
  return pommel_solve(solver, 1, b, x);
}

/* It is registered first, and so runs after Kokkos has ended. */
static void destroy_last(void) {
  expect(solve(destroyed_at_exit), POMMEL_NOT_RUNNING, "a solve at exit");
  pommel_destroy(destroyed_at_exit);
}

int main(int argc, char** argv) {
  pommel_solver *destroyed_after_mpi, *never_destroyed, *refused;
  pommel_solver** const solvers[] = {&destroyed_after_mpi, &never_destroyed, &destroyed_at_exit};
  MPI_Comm comm;
  int rank;
  atexit(destroy_last);
  expect(create(MPI_COMM_WORLD, 0, &refused), POMMEL_NOT_RUNNING, "a creation before MPI");

  MPI_Init(&argc, &argv);
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  MPI_Comm_rank(comm, &rank);
  for (int k = 0; k < 3; ++k) expect(create(comm, rank, solvers[k]), POMMEL_SUCCESS, "a creation");
  MPI_Comm_free(&comm);
  for (int k = 0; k < 3; ++k) {
    expect(pommel_set(*solvers[k], "Type", "ss"), POMMEL_SUCCESS, "a key");
    expect(pommel_set(*solvers[k], "Inner", "Exact"), POMMEL_SUCCESS, "a key");
    expect(solve(*solvers[k]), POMMEL_SUCCESS, "a solve");
  }
  MPI_Finalize();

  expect(create(MPI_COMM_WORLD, rank, &refused), POMMEL_NOT_RUNNING, "a creation after MPI");
  expect(solve(destroyed_after_mpi), POMMEL_NOT_RUNNING, "a solve after MPI");
  pommel_destroy(destroyed_after_mpi);
  return 0;
}
