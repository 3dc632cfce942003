/* Solves Stokes flow in a square from C, on any number of ranks.
 *
 * The grid is staggered, with N x N cells of width 1. Each cell has three unknowns: the velocities through
 * its left and its lower face, and its pressure. b is made from a known solution. */
#include <pommel/pommel.h>
#include <stdio.h>

enum { N = 32, SIZE = 3 * N * N, U = 0, V = 1, P = 2 };

static int64_t starts[SIZE + 1], columns[SIZE * 7];
static double values[SIZE * 7], b[SIZE], x[SIZE];
static int rows, entries;

static double exact(int unknown) { return unknown % 7 - 3; }

/* Adds an entry to the current row, unless the cell lies outside. */
static void add(int kind, int i, int j, double value) {
  const int column = 3 * (i + N * j) + kind;
  if (i < 0 || i >= N || j < 0 || j >= N) return;
  columns[entries] = column;
  values[entries++] = value;
  b[rows] += value * exact(column);
}

static void add_row(int kind, int i, int j) {
  if (kind == P) {
    add(U, i, j, 1), add(U, i + 1, j, -1), add(V, i, j, 1), add(V, i, j + 1, -1);
  } else {
    add(kind, i, j, 4);
    add(kind, i - 1, j, -1), add(kind, i + 1, j, -1), add(kind, i, j - 1, -1), add(kind, i, j + 1, -1);
    add(P, i, j, 1), add(P, i - (kind == U), j - (kind == V), -1);
  }
  starts[++rows] = entries;
}

int main(int argc, char** argv) {
  MPI_Comm comm = MPI_COMM_WORLD;
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  const int first = 3 * (N * N * rank / ranks), end = 3 * (N * N * (rank + 1) / ranks);
  for (int row = first; row < end; ++row) add_row(row % 3, row / 3 % N, row / 3 / N);

  pommel_solver* solver;
  pommel_report report;
  int failed = pommel_create(comm, rows, starts, columns, values, &solver) || pommel_solve(solver, 1, b, x);
  if (!failed) failed = pommel_get_report(solver, &report);
  if (rank == 0) puts(failed ? pommel_error_message() : report.text);
  pommel_destroy(solver);

  for (int i = 0; i < rows; ++i)
    failed |= !(x[i] > exact(first + i) - 1e-4 && x[i] < exact(first + i) + 1e-4);
  MPI_Finalize();
  return failed;
}
