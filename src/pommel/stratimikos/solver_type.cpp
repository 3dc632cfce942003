#include "pommel/stratimikos/solver_type.hpp"

#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Thyra_LinearOpSourceBase.hpp>

#include "pommel/interop/unwrap.hpp"
#include "pommel/operators/thyra_vectors.hpp"
#include "pommel/preconditioner/printer.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/stratimikos/solve_criteria.hpp"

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

class SolverOperator : public WithSolve {
 public:
  void initialize(const Source& source, const ParameterList& parameters, const Solver::Handler& handler) {
    if (source.is_null() || source->getOp().is_null()) throw Error("the matrix is null");
    const ThyraOperator k = source->getOp();
    const Layout layout = layoutOf(k->range());
    source_ = Teuchos::null;
    // An application may use one object for each mesh of a sequence.
    if (solver_ && layout == layout_ && isBlocked(k) == blocked_ &&
        onEveryRank(layout.comm(), Teuchos::haveSameValues(parameters, parameters_))) {
      solver_->rebuildFromThyra(k);
    } else {
      solver_.reset();
      solver_.emplace(Solver::fromThyra(k, parameters, handler));
    }
    source_ = source;
    layout_ = layout;
    blocked_ = isBlocked(k);
    parameters_ = parameters;
  }
  /// The solver stays, since the next matrix is mostly the same one with new values.
  Source uninitialize() { return std::exchange(source_, Teuchos::null); }

  std::string description() const override { return "Pommel solver"; }
  ThyraSpace range() const override { return source_.is_null() ? Teuchos::null : matrix().range(); }
  ThyraSpace domain() const override { return source_.is_null() ? Teuchos::null : matrix().domain(); }

 protected:
  bool opSupportedImpl(Thyra::EOpTransp mode) const override { return matrix().opSupported(mode); }
  void applyImpl(Thyra::EOpTransp mode, const ThyraVectors& x, const Teuchos::Ptr<ThyraVectors>& y,
                 double alpha, double beta) const override {
    matrix().apply(mode, x, y, alpha, beta);
  }

  bool solveSupportsImpl(Thyra::EOpTransp mode) const override {
    return Thyra::real_trans(mode) == Thyra::NOTRANS;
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
    if (!solveSupportsImpl(mode)) throw Error("Pommel cannot solve with the transpose of the matrix");
    const Demand demand = demandOf(criteria.get() != nullptr ? *criteria : SolveCriteria(), matrix(), b, *x);
    const Report& report = solver_.value().solve(b, *x, demand.limits);
    if (const auto out = getOStream(); !out.is_null())
      printer_.print(report, solver_.value().verbosity(), layout_.comm(), *out);
    return statusOf(report, demand.measurePerResidual * report.relativeResidual);
  }

 private:
  const Thyra::LinearOpBase<double>& matrix() const {
    if (source_.is_null()) throw Error("the Pommel solver has no matrix: initialise it first");
    return *source_->getOp();
  }

  Source source_;
  Layout layout_;
  bool blocked_ = false;
  ParameterList parameters_;
  mutable std::optional<Solver> solver_;
  mutable ReportPrinter printer_;
};

class SolverFactory : public Thyra::LinearOpWithSolveFactoryBase<double>,
                      public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  explicit SolverFactory(Solver::Handler handler) : handler_(std::move(handler)) {}

  std::string description() const override { return "Pommel solver factory"; }
  bool isCompatible(const Thyra::LinearOpSourceBase<double>& /*source*/) const override { return true; }
  RCP<WithSolve> createOp() const override { return make<SolverOperator>(); }

  void initializeOp(const Source& source, WithSolve* op, Thyra::ESupportSolveUse /*use*/) const override {
    own(op).initialize(source, getMyParamList().is_null() ? ParameterList() : *getMyParamList(), handler_);
    op->setOStream(getOStream());
  }

  void uninitializeOp(WithSolve* op, Source* source,
                      RCP<const Thyra::PreconditionerBase<double>>* preconditioner, Source* approximation,
                      Thyra::ESupportSolveUse* use) const override {
    const Source held = own(op).uninitialize();
    if (source != nullptr) *source = held;
    if (preconditioner != nullptr) *preconditioner = Teuchos::null;
    if (approximation != nullptr) *approximation = Teuchos::null;
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_FORWARD_ONLY;
  }

  /// The keys depend on the "Type". They are checked with the first matrix, whose ranks can then agree.
  void setParameterList(const RCP<ParameterList>& list) override { setMyParamList(list); }
  RCP<const ParameterList> getValidParameters() const override {
    const auto list = make<ParameterList>();
    list->set("Type", "Pommel Auto");
    for (const Key& key : solverKeys()) {
      if (key.fallback) setValue(*list, key.name, *key.fallback);
    }
    return list;
  }

 private:
  static SolverOperator& own(WithSolve* op) {
    auto* ours = dynamic_cast<SolverOperator*>(op);
    if (ours == nullptr) throw Error("the operator was not created by Pommel's solver factory");
    return *ours;
  }

  Solver::Handler handler_;
};

}  // namespace

RCP<Thyra::LinearOpWithSolveFactoryBase<double>> solverTypeFactory(const Solver::Handler& handler) {
  return make<SolverFactory>(handler);
}

}  // namespace Pommel
