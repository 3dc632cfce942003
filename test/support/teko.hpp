#pragma once

#include <memory>

#include "pommel/solver/solver.hpp"
#include "support/distributed.hpp"

/// Thyra, Teko and Stratimikos, as an application calls them.
namespace Pommel::Test {

using LinearOp = Solver::LinearOp;
using FieldDistributions = std::vector<Distribution>;

LinearOp matrixOp(const Sparse& a, const Distribution& rows, const Distribution& columns);
LinearOp zeroOp(const Distribution& rows, const Distribution& columns);
LinearOp identityOp(const Distribution& both);
LinearOp diagonalOp(const Dense& diagonal, const Distribution& both);
LinearOp scaledOp(double factor, const LinearOp& a);
LinearOp adjointOp(const LinearOp& a);
LinearOp sumOp(const LinearOp& a, const LinearOp& b);
LinearOp productOp(const LinearOp& a, const LinearOp& b, const LinearOp& c);
/// Null blocks stay absent.
LinearOp blockedOp(const std::vector<std::vector<LinearOp>>& blocks);

/// alpha·a·x + beta·y, for a square operator on `fields`. Without y, the result starts as NaN.
Dense applied(const LinearOp& a, const FieldDistributions& fields, const Dense& x, double alpha = 1,
              double beta = 0, const Dense& y = {});
/// The same for one column, through Thyra's vectors instead of its multivectors.
Dense appliedToVector(const LinearOp& a, const FieldDistributions& fields, const Dense& x);

/// The inverse that Teko builds from the label "Main" of a library.
class TekoInverse {
 public:
  TekoInverse(const ParameterList& library, const LinearOp& k, const Solver::Handler& handler = {});
  void rebuild(const LinearOp& k);
  LinearOp op() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

struct StratimikosResult {
  Dense x;
  bool converged;
  int iterations;
};
StratimikosResult solveWithStratimikos(const ParameterList& list, const LinearOp& k,
                                       const FieldDistributions& fields, const Dense& b);

/// A handler whose callback for matrices throws on the last rank.
Solver::Handler failingHandler(const std::string& message);

}  // namespace Pommel::Test
