// What the Fortran module calls in place of the C API. Indices count from 1. The arrays come with their
// lengths, so that one that is too short on one rank is refused on all.
#include "pommel/c/handle.hpp"

namespace Pommel::Plain {

extern "C" {

int pommel_fortran_create(int comm, int64_t rows, const int64_t* starts, const int64_t* columns,
                          const double* values, int64_t length, pommel_solver** handle) {
  // The conversion itself needs MPI.
  return statusOfCreation(isMpiRunning() ? MPI_Comm_f2c(comm) : MPI_COMM_NULL,
                          {rows, starts, columns, values, 1, length}, handle);
}

int pommel_fortran_rebuild(pommel_solver* handle, int64_t rows, const int64_t* starts, const int64_t* columns,
                           const double* values, int64_t length) {
  return statusOfCall(handle, [&](ArraySolver& solver) {
    solver.rebuild<int64_t>({rows, starts, columns, values, 1, length});
  });
}

int pommel_fortran_rebuild_values(pommel_solver* handle, const double* values, int64_t length) {
  return statusOfCall(handle, [&](ArraySolver& solver) { solver.rebuildValues(values, length); });
}

int pommel_fortran_set_labels(pommel_solver* handle, const int* labels, int length) {
  return statusOfCall(handle, [&](ArraySolver& solver) { solver.setLabels({length, 1, labels}); });
}

/// A shape holds the rows and the columns.
int pommel_fortran_solve(pommel_solver* handle, const double* b, const int* bShape, double* x,
                         const int* xShape, bool transposed) {
  return statusOfSolve(handle, {bShape[0], bShape[1], b}, {xShape[0], xShape[1], x}, transposed);
}
}

}  // namespace Pommel::Plain
