#pragma once

#include <Thyra_OperatorVectorTypes.hpp>
#include <Tpetra_BlockCrsMatrix_fwd.hpp>
#include <complex>
#include <functional>
#include <memory>
#include <optional>

#include "pommel/preconditioner/report.hpp"
#include "pommel/solver/auxiliary.hpp"

namespace Pommel {

/// Solves K·x = b without Stratimikos.
///
///     Pommel::Solver solver(matrix);
///     const Pommel::Report& report = solver.solve(*b, *x);
///
/// The parameters are a "Type" (Pommel Auto if absent) with its keys, the keys of the outer iteration, and an
/// optional sublist "Inverse Factory Library". A Stratimikos or Teko list is accepted too. Every member is
/// collective on the matrix's communicator, and throws the same Error on all ranks for bad input. A solve
/// that fails does not throw: read `Report::converged`. Solvers on one rank may be called from several
/// threads, and then take turns.
class Solver {
 public:
  using Blocks = std::vector<std::vector<RCP<const CrsMatrix>>>;
  using Handler = RCP<Teko::RequestHandler>;
  using LinearOp = RCP<const Thyra::LinearOpBase<Scalar>>;
  using BlockCrsMatrix = Tpetra::BlockCrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  /// Each constructor runs the set-up. `handler` answers requests for optional data: see `Auxiliary`.
  explicit Solver(const RCP<const CrsMatrix>& matrix, const ParameterList& parameters = {},
                  const Handler& handler = {});
  /// Null blocks are zero.
  explicit Solver(const Blocks& blocks, const ParameterList& parameters = {}, const Handler& handler = {});
  /// From a Thyra operator, flat or blocked.
  static Solver fromThyra(const LinearOp& matrix, const ParameterList& parameters = {},
                          const Handler& handler = {});
  /// From a matrix with a dense block for each pair of nodes. Its vectors lie on its point maps.
  static Solver fromBlockCrs(const RCP<const BlockCrsMatrix>& matrix, const ParameterList& parameters = {},
                             const Handler& handler = {});
  /// With the application's own approximation of K⁻¹ in place of a method.
  static Solver preconditionedBy(const LinearOp& inverse, const LinearOp& matrix,
                                 const ParameterList& parameters = {}, const Handler& handler = {});
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Takes new values for the same unknowns. Pommel Auto keeps its preconditioner for as long as that pays. A
  /// new set-up reuses the fields, the method, its parameters, the multigrid transfers and the orderings, and
  /// plans again if the character of the matrix has changed: see the key "Reuse". Call it whenever the matrix
  /// has changed, also in place.
  void rebuild(const RCP<const CrsMatrix>& matrix);
  void rebuild(const Blocks& blocks);
  void rebuildFromThyra(const LinearOp& matrix);
  void rebuildFromBlockCrs(const RCP<const BlockCrsMatrix>& matrix);
  /// The same, but any method's preconditioner stays as it is, unless it does not fit or a solve fails with
  /// it.
  void rebuildKeepingPreconditioner(const LinearOp& matrix);

  /// Solves for each column of b, starting from the values in x. For a matrix in blocks, each rank's rows
  /// hold one field after the other, as `map()` does.
  const Report& solve(const MultiVector& b, MultiVector& x);
  /// The same with one multivector for each field.
  const Report& solve(const std::vector<RCP<const MultiVector>>& b, const std::vector<RCP<MultiVector>>& x);
  const Report& solve(const Thyra::MultiVectorBase<Scalar>& b, Thyra::MultiVectorBase<Scalar>& x);
  /// Values that replace the keys "Tolerance" and "Maximum Iterations" for one solve.
  struct Limits {
    std::optional<double> tolerance;
    std::optional<int> maximumIterations;
  };
  const Report& solve(const Thyra::MultiVectorBase<Scalar>& b, Thyra::MultiVectorBase<Scalar>& x,
                      const Limits& limits);
  /// Solves Kᵀ·x = b. Unless K is symmetric up to the signs of its rows, the first call sets up a second
  /// preconditioner, which is then kept like the first.
  const Report& solveTransposed(const MultiVector& b, MultiVector& x);
  const Report& solveTransposed(const Thyra::MultiVectorBase<Scalar>& b, Thyra::MultiVectorBase<Scalar>& x,
                                const Limits& limits = {});
  const Report& report() const;

  /// Called after each iteration with its number and relative residual.
  void onIteration(std::function<void(int, double)> listener);

  /// A map for whole vectors: the matrix's own if it is flat.
  RCP<const Map> map() const;
  /// The preconditioner, for a Krylov loop of one's own. Pommel Auto settles its choice here, and keeps it.
  /// Ask again after a rebuild.
  RCP<TpetraOperator> preconditioner();
  /// The same as a Thyra operator, from the matrix's range to its domain.
  LinearOp thyraPreconditioner();

  /// The eigenvalues of K, or of P⁻¹K: all of them up to `denseLimit` unknowns, else `steps` Ritz values.
  std::vector<std::complex<double>> eigenvalues(bool preconditioned, int denseLimit = 2000, int steps = 100);

  /// A Stratimikos list that repeats the latest solve in an application, with every choice spelt out.
  ParameterList exportParameters() const;
  /// The same for either "Linear Solver Type": Belos with a Teko preconditioner, as above, or Pommel's own.
  enum class SolverType { Belos, Pommel };
  ParameterList exportParameters(SolverType type) const;
  /// The value of the key "Verbosity".
  std::string verbosity() const;

 private:
  struct State;
  explicit Solver(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace Pommel
