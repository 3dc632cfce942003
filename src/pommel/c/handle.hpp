#pragma once

#include <functional>

#include "pommel/c/array_solver.hpp"
#include "pommel/pommel.h"

struct pommel_solver {
  pommel_solver(MPI_Comm comm, const Pommel::Plain::Csr<std::int64_t>& csr) : solver(comm, csr) {}

  Pommel::Plain::ArraySolver solver;
  /// What the latest `pommel_report` points to, beside the solver's own report.
  std::vector<std::int64_t> blockSizes;
  std::vector<double> estimatedErrors;
  std::string warnings;
  std::string text;
};

/// What the entries for C and for Fortran share. Each returns a `pommel_status`, and leaves the message.
namespace Pommel::Plain {

int statusOfCall(pommel_solver* handle, const std::function<void(ArraySolver&)>& call) noexcept;
int statusOfCreation(MPI_Comm comm, const Csr<std::int64_t>& csr, pommel_solver** handle) noexcept;
int statusOfSolve(pommel_solver* handle, const Columns<const double>& b, const Columns<double>& x,
                  bool transposed) noexcept;

const char* latestMessage();

}  // namespace Pommel::Plain
