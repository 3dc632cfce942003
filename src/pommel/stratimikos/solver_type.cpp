#include "pommel/stratimikos/solver_type.hpp"

#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Teuchos_VerboseObjectParameterListHelpers.hpp>
#include <Thyra_DefaultMultipliedLinearOp.hpp>
#include <Thyra_LinearOpSourceBase.hpp>
#include <Thyra_PreconditionerBase.hpp>

#include "pommel/base/turn.hpp"
#include "pommel/interop/unwrap.hpp"
#include "pommel/operators/thyra_vectors.hpp"
#include "pommel/preconditioner/printer.hpp"
#include "pommel/preconditioner/transposition.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/stratimikos/solve_criteria.hpp"
#include "pommel/teko/factories.hpp"

namespace Pommel {
namespace {

using Source = RCP<const Thyra::LinearOpSourceBase<double>>;
using WithSolve = Thyra::LinearOpWithSolveBase<double>;

Thyra::SolveStatus<double> statusOf(const Report& report, double achieved) {
  Thyra::SolveStatus<double> status;
  status.solveStatus = report.converged ? Thyra::SOLVE_STATUS_CONVERGED : Thyra::SOLVE_STATUS_UNCONVERGED;
  status.achievedTol = achieved;
  status.message = text(report);
  status.extraParameters = make<ParameterList>();
  // Under Belos's names too, so that an application which reads those changes only its XML.
  for (const std::string prefix : {"", "Belos/"}) {
    status.extraParameters->set(prefix + "Iteration Count", report.iterations);
    status.extraParameters->set(prefix + "Achieved Tolerance", achieved);
  }
  status.extraParameters->set("Pommel/Report", RCP<const Report>(make<Report>(report)));
  return status;
}

ThyraOperator operatorOf(const Source& source) {
  if (source.is_null() || source->getOp().is_null()) throw Error("the matrix is null");
  return source->getOp();
}

/// Pommel's iteration takes both sides of a split preconditioner on the right.
ThyraOperator operatorOf(const Thyra::PreconditionerBase<double>& preconditioner) {
  if (!preconditioner.getUnspecifiedPrecOp().is_null()) return preconditioner.getUnspecifiedPrecOp();
  const ThyraOperator left = preconditioner.getLeftPrecOp();
  const ThyraOperator right = preconditioner.getRightPrecOp();
  if (left.is_null() || right.is_null()) return left.is_null() ? right : left;
  return Thyra::multiply<double>(right, left);
}

/// What the application gave: the matrix, and at most one of a preconditioner and a matrix to build it from.
struct Inputs {
  Source matrix;
  RCP<const Thyra::PreconditionerBase<double>> preconditioner{};
  Source approximation{};
  Thyra::ESupportSolveUse use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;

  bool isMatrixAlone() const { return preconditioner.is_null() && approximation.is_null(); }
};

/// A solver that is rebuilt for each matrix that it can take, and made anew for any other.
class KeptSolver {
 public:
  /// An application may use one object for each mesh of a sequence.
  bool takes(const ThyraOperator& k, const ParameterList& parameters) const {
    const Layout layout = layoutOf(k->range());
    return solver_ && layout == layout_ && isBlocked(k) == blocked_ &&
           onEveryRank(layout.comm(), Teuchos::haveSameValues(parameters, parameters_));
  }

  void initialize(const ThyraOperator& k, const ParameterList& parameters, const Solver::Handler& handler,
                  const ThyraOperator& inverse = {}) {
    if (inverse.is_null() && !supplied_ && takes(k, parameters)) return solver().rebuildFromThyra(k);
    solver_.reset();
    supplied_ = !inverse.is_null();
    solver_.emplace(supplied_ ? Solver::preconditionedBy(inverse, k, parameters, handler)
                              : Solver::fromThyra(k, parameters, handler));
    layout_ = layoutOf(k->range());
    blocked_ = isBlocked(k);
    parameters_ = parameters;
  }

  Solver& solver() { return solver_.value(); }
  const Comm& comm() const { return layout_.comm(); }

 private:
  std::optional<Solver> solver_;
  Layout layout_;
  bool blocked_ = false;
  bool supplied_ = false;
  ParameterList parameters_;
};

class SolverOperator : public WithSolve {
 public:
  void initialize(const Inputs& given, const ParameterList& parameters, const Solver::Handler& handler) {
    const ThyraOperator k = operatorOf(given.matrix);
    const Turn turn = takeTurn(layoutOf(k->range()).comm());
    given_ = {};
    ThyraOperator inverse;
    if (given.approximation.is_null()) {
      approximate_ = {};
    } else {
      approximate_.initialize(operatorOf(given.approximation), parameters, handler);
      inverse = approximate_.solver().thyraPreconditioner();
    }
    if (!given.preconditioner.is_null()) inverse = operatorOf(*given.preconditioner);
    if (inverse.is_null() && !given.isMatrixAlone()) throw Error("the preconditioner holds no operator");
    kept_.initialize(k, parameters, handler, inverse);
    given_ = given;
  }

  void initializeKeepingPreconditioner(const Source& source, const ParameterList& parameters,
                                       const Solver::Handler& handler) {
    const ThyraOperator k = operatorOf(source);
    if (!kept_.takes(k, parameters)) return initialize({source}, parameters, handler);
    given_.matrix = Teuchos::null;
    kept_.solver().rebuildKeepingPreconditioner(k);
    given_.matrix = source;
  }

  /// The solver stays, since the next matrix is mostly the same one with new values.
  Inputs uninitialize() { return std::exchange(given_, {}); }

  std::string description() const override { return "Pommel solver"; }
  ThyraSpace range() const override { return given_.matrix.is_null() ? Teuchos::null : matrix().range(); }
  ThyraSpace domain() const override { return given_.matrix.is_null() ? Teuchos::null : matrix().domain(); }

 protected:
  bool opSupportedImpl(Thyra::EOpTransp mode) const override { return matrix().opSupported(mode); }
  void applyImpl(Thyra::EOpTransp mode, const ThyraVectors& x, const Teuchos::Ptr<ThyraVectors>& y,
                 double alpha, double beta) const override {
    matrix().apply(mode, x, y, alpha, beta);
  }

  bool solveSupportsImpl(Thyra::EOpTransp mode) const override {
    if (Thyra::real_trans(mode) == Thyra::NOTRANS) return true;
    if (given_.matrix.is_null()) return false;
    return matrix().opSupported(mode) &&
           (given_.preconditioner.is_null() || operatorOf(*given_.preconditioner)->opSupported(mode));
  }
  bool solveSupportsNewImpl(Thyra::EOpTransp mode,
                            Teuchos::Ptr<const SolveCriteria> criteria) const override {
    return solveSupportsImpl(mode) && (criteria.get() == nullptr || canMeet(*criteria));
  }
  bool solveSupportsSolveMeasureTypeImpl(Thyra::EOpTransp mode,
                                         const Thyra::SolveMeasureType& measure) const override {
    return solveSupportsImpl(mode) && canMeet(SolveCriteria(measure, SolveCriteria::unspecifiedTolerance()));
  }

  Thyra::SolveStatus<double> solveImpl(Thyra::EOpTransp mode, const ThyraVectors& b,
                                       const Teuchos::Ptr<ThyraVectors>& x,
                                       Teuchos::Ptr<const SolveCriteria> criteria) const override {
    const bool transposed = Thyra::real_trans(mode) != Thyra::NOTRANS;
    const ThyraOperator k = Teuchos::rcpFromRef(matrix());
    const Turn turn = takeTurn(kept_.comm());
    if (!solveSupportsImpl(mode))
      throw Error(
          "a solve with the transpose needs a matrix, and any preconditioner given with it, that can apply "
          "theirs");
    const Demand demand = demandOf(criteria.get() != nullptr ? *criteria : SolveCriteria(),
                                   *(transposed ? transposeOf(k) : k), b, *x);
    Solver& solver = kept_.solver();
    const Report& report =
        transposed ? solver.solveTransposed(b, *x, demand.limits) : solver.solve(b, *x, demand.limits);
    if (const auto out = getOStream(); !out.is_null())
      printer_.print(report, solver.verbosity(), kept_.comm(), *out);
    return statusOf(report, demand.measurePerResidual * report.relativeResidual);
  }

 private:
  const Thyra::LinearOpBase<double>& matrix() const {
    if (given_.matrix.is_null()) throw Error("the Pommel solver has no matrix: initialise it first");
    return *given_.matrix->getOp();
  }

  Inputs given_;
  mutable KeptSolver kept_;
  /// For a matrix that was given to build the preconditioner from.
  KeptSolver approximate_;
  mutable ReportPrinter printer_;
};

class SolverFactory : public Thyra::LinearOpWithSolveFactoryBase<double>,
                      public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  explicit SolverFactory(Solver::Handler handler) : handler_(std::move(handler)) {}

  std::string description() const override { return "Pommel solver factory"; }
  bool isCompatible(const Thyra::LinearOpSourceBase<double>& /*source*/) const override { return true; }
  RCP<WithSolve> createOp() const override { return make<SolverOperator>(); }

  void initializeOp(const Source& source, WithSolve* op, Thyra::ESupportSolveUse use) const override {
    own(op).initialize({source, {}, {}, use}, parameters(), handler_);
  }
  void initializeAndReuseOp(const Source& source, WithSolve* op) const override {
    own(op).initializeKeepingPreconditioner(source, parameters(), handler_);
  }

  bool supportsPreconditionerInputType(Thyra::EPreconditionerInputType /*type*/) const override {
    return true;
  }
  void initializePreconditionedOp(const Source& source,
                                  const RCP<const Thyra::PreconditionerBase<double>>& preconditioner,
                                  WithSolve* op, Thyra::ESupportSolveUse use) const override {
    if (preconditioner.is_null()) throw Error("the preconditioner is null");
    own(op).initialize({source, preconditioner, {}, use}, parameters(), handler_);
  }
  void initializeApproxPreconditionedOp(const Source& source, const Source& approximation, WithSolve* op,
                                        Thyra::ESupportSolveUse use) const override {
    if (approximation.is_null()) throw Error("the matrix to build the preconditioner from is null");
    own(op).initialize({source, {}, approximation, use}, parameters(), handler_);
  }

  void uninitializeOp(WithSolve* op, Source* source,
                      RCP<const Thyra::PreconditionerBase<double>>* preconditioner, Source* approximation,
                      Thyra::ESupportSolveUse* use) const override {
    const Inputs held = own(op).uninitialize();
    if (source != nullptr) *source = held.matrix;
    if (preconditioner != nullptr) *preconditioner = held.preconditioner;
    if (approximation != nullptr) *approximation = held.approximation;
    if (use != nullptr) *use = held.use;
  }

  /// The keys depend on the "Type". They are checked with the first matrix, whose ranks can then agree.
  void setParameterList(const RCP<ParameterList>& list) override {
    setMyParamList(list);
    if (list.is_null()) return;
    if (list->isSublist(verboseObjectKey)) Teuchos::readVerboseObjectSublist(list.get(), this);
    // The application has yet to assemble.
    announceRequests(handler_, *list);
  }
  RCP<const ParameterList> getValidParameters() const override {
    const auto list = make<ParameterList>();
    list->set("Type", "Pommel Auto");
    for (const Key& key : solverKeys()) {
      if (key.fallback) setValue(*list, key.name, *key.fallback);
    }
    Teuchos::setupVerboseObjectSublist(list.get());
    return list;
  }

 private:
  ParameterList parameters() const {
    return getMyParamList().is_null() ? ParameterList() : *getMyParamList();
  }

  /// It also gets this factory's stream.
  SolverOperator& own(WithSolve* op) const {
    auto* ours = dynamic_cast<SolverOperator*>(op);
    if (ours == nullptr) throw Error("the operator was not created by Pommel's solver factory");
    ours->setOStream(getOStream());
    return *ours;
  }

  Solver::Handler handler_;
};

}  // namespace

RCP<Thyra::LinearOpWithSolveFactoryBase<double>> solverTypeFactory(const Solver::Handler& handler) {
  return make<SolverFactory>(handler);
}

}  // namespace Pommel
