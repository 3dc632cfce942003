#pragma once

#include <mpi.h>

#include <memory>
#include <optional>

#include "pommel/base/error.hpp"
#include "pommel/c/arrays.hpp"
#include "pommel/preconditioner/report.hpp"

namespace Pommel::Plain {

bool isMpiRunning();

/// MPI has not started, or MPI or Kokkos has ended.
class NotRunning : public Error {
 public:
  using Error::Error;
};

/// A `Solver` for callers that have plain arrays: C, Fortran and Python. It owns a copy of the matrix,
/// collects keys and auxiliary data, and sets up when it must. All members but `rows` and `report` are
/// collective, and throw the same Error on all ranks. After any other exception the next call sets up again.
class ArraySolver {
 public:
  /// For indices of 32 or 64 bits.
  template <class Index>
  ArraySolver(MPI_Comm comm, const Csr<Index>& csr);
  ~ArraySolver();

  /// Throws Error with the problem of the first rank that has one.
  void refuseIfAny(const std::string& problem) const;
  int rows() const;

  /// As `setByPath`.
  void set(const char* path, const char* value);
  void readXml(const char* path);
  void setLabels(const Columns<const int>& labels);
  void setVectors(const char* name, const Columns<const double>& vectors);

  void setUp();
  template <class Index>
  void rebuild(const Csr<Index>& csr);
  void rebuildValues(const double* values, std::int64_t length);

  struct Request {
    bool transposed = false;
    /// In place of the keys, for one solve.
    std::optional<double> tolerance{};
    std::optional<int> maximumIterations{};
  };
  const Report& solve(const Columns<const double>& b, const Columns<double>& x, const Request& request);
  /// Applies the preconditioner, or that of the transpose, to x in place.
  void precondition(const Columns<double>& x, bool transposed);
  const Report& report() const;

 private:
  struct State;
  /// Throws NotRunning if it can no longer be used.
  State& running() const;
  std::unique_ptr<State> state_;
};

}  // namespace Pommel::Plain
