#include <cmath>

#include "pommel/c/handle.hpp"

using Pommel::Plain::ArraySolver;
using Pommel::Plain::statusOfCall;

namespace {

int solveOwnRows(pommel_solver* handle, int count, const double* b, double* x, bool transposed) {
  const int rows = handle != nullptr ? handle->solver.rows() : 0;
  return Pommel::Plain::statusOfSolve(handle, {rows, count, b}, {rows, count, x}, transposed);
}

pommel_report flatReport(pommel_solver& handle) {
  const Pommel::Report& report = handle.solver.report();
  handle.blockSizes.assign(report.blockSizes.begin(), report.blockSizes.end());
  handle.estimatedErrors = report.estimatedErrors;
  handle.estimatedErrors.resize(report.blockSizes.size(), std::nan(""));
  handle.warnings = Pommel::joined(report.warnings, "\n");
  handle.text = Pommel::text(report);
  return {report.converged ? 1 : 0,
          report.iterations,
          report.nullity,
          static_cast<int>(report.blockSizes.size()),
          static_cast<int>(report.history.size()),
          report.relativeResidual,
          report.setupSeconds,
          report.solveSeconds,
          handle.blockSizes.data(),
          handle.estimatedErrors.data(),
          report.history.data(),
          report.method.c_str(),
          report.stopReason.c_str(),
          handle.warnings.c_str(),
          handle.text.c_str()};
}

}  // namespace

const char* pommel_version() { return POMMEL_VERSION; }

const char* pommel_error_message() { return Pommel::Plain::latestMessage(); }

int pommel_create(MPI_Comm comm, int rows, const int64_t* row_starts, const int64_t* columns,
                  const double* values, pommel_solver** solver) {
  return Pommel::Plain::statusOfCreation(comm, {rows, row_starts, columns, values}, solver);
}

void pommel_destroy(pommel_solver* solver) { delete solver; }

int pommel_set(pommel_solver* solver, const char* key, const char* value) {
  return statusOfCall(solver, [&](ArraySolver& own) { own.set(key, value); });
}

int pommel_read_xml(pommel_solver* solver, const char* path) {
  return statusOfCall(solver, [&](ArraySolver& own) { own.readXml(path); });
}

int pommel_set_labels(pommel_solver* solver, const int* labels) {
  return statusOfCall(solver, [&](ArraySolver& own) { own.setLabels({own.rows(), 1, labels}); });
}

int pommel_set_vectors(pommel_solver* solver, const char* name, int rows, int count, const double* values) {
  return statusOfCall(solver, [&](ArraySolver& own) { own.setVectors(name, {rows, count, values}); });
}

int pommel_set_up(pommel_solver* solver) {
  return statusOfCall(solver, [](ArraySolver& own) { own.setUp(); });
}

int pommel_rebuild(pommel_solver* solver, const int64_t* row_starts, const int64_t* columns,
                   const double* values) {
  return statusOfCall(solver, [&](ArraySolver& own) {
    own.rebuild<int64_t>({own.rows(), row_starts, columns, values});
  });
}

int pommel_rebuild_values(pommel_solver* solver, const double* values) {
  return statusOfCall(solver,
                      [&](ArraySolver& own) { own.rebuildValues(values, Pommel::Plain::unknownLength); });
}

int pommel_solve(pommel_solver* solver, int count, const double* b, double* x) {
  return solveOwnRows(solver, count, b, x, false);
}

int pommel_solve_transposed(pommel_solver* solver, int count, const double* b, double* x) {
  return solveOwnRows(solver, count, b, x, true);
}

int pommel_get_report(pommel_solver* solver, pommel_report* report) {
  return statusOfCall(solver, [&](const ArraySolver&) {
    if (report == nullptr) throw Pommel::Error("the place for the report is null");
    *report = flatReport(*solver);
  });
}
