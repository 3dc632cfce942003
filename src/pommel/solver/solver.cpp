#include "pommel/solver/solver.hpp"

#include <Thyra_DefaultProductMultiVector.hpp>
#include <Thyra_DefaultProductVectorSpace.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_BlockCrsMatrix.hpp>
#include <cmath>

#include "pommel/base/memory_limits.hpp"
#include "pommel/base/turn.hpp"
#include "pommel/estimate/spectrum.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/interop/unwrap.hpp"
#include "pommel/preconditioner/transposition.hpp"
#include "pommel/settings/agreement.hpp"
#include "pommel/solver/belos_keys.hpp"
#include "pommel/solver/outer_iteration.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/teko/factories.hpp"

namespace Pommel {
namespace {

/// A solver's parameters, sorted by whom they are for.
struct Configuration {
  KrylovOptions krylov;
  ParameterList method;
  ParameterList library;
};

Configuration configure(const ParameterList& parameters) {
  Configuration result{{}, solverParameters(parameters), {}};
  ParameterList& list = result.method;
  if (!list.isParameter("Type")) list.set("Type", "Pommel Auto");
  if (list.isSublist(libraryKey)) result.library = list.sublist(libraryKey);
  list.remove(libraryKey, false);
  const Method method = findMethod(typeOf(list, "a Pommel solver"));
  result.krylov = krylovOptions(Settings(list, method.keys + commonKeys() + solverKeys(), method.type));
  for (const Key& key : solverKeys()) list.remove(key.name, false);
  return result;
}

template <class Vectors>
RCP<ThyraVectors> stacked(const std::vector<RCP<Vectors>>& fields) {
  Teuchos::Array<RCP<ThyraVectors>> parts;
  Teuchos::Array<ThyraSpace> spaces;
  if (fields.empty()) throw Error("the list of vectors is empty");
  for (const RCP<Vectors>& field : fields) {
    if (field.is_null()) throw Error("a field's vector is null");
    parts.push_back(asThyra(RCP<const MultiVector>(field)));
    spaces.push_back(parts.back()->range());
    if (columnCount(*parts.back()) != columnCount(*parts[0]))
      throw Error("the fields' vectors differ in their number of columns");
  }
  return Thyra::defaultProductMultiVector<double>(Thyra::productVectorSpace<double>(spaces()), parts());
}

ThyraOperator pointOperator(const RCP<const Solver::BlockCrsMatrix>& matrix) {
  if (matrix.is_null()) throw Error("the matrix is null");
  return Thyra::constTpetraLinearOp<Scalar, LocalOrdinal, GlobalOrdinal, Node>(
      spaceOf(matrix->getRangeMap()), spaceOf(matrix->getDomainMap()), matrix);
}

}  // namespace

struct Solver::State {
  using Lag = Preconditioner::Lag;

  State(const ThyraOperator& k, const Configuration& chosen, const Handler& requests,
        const ThyraOperator& inverse)
      : matrix(k),
        supplied(inverse),
        configuration(chosen),
        handler(requests),
        options(configuration.krylov),
        preconditioner(k, configuration.method, standaloneLibrary(configuration.library, handler),
                       Requests(handler, layoutOf(k->range()).comm()), options.iteration, supplied) {
    describeSetUp();
  }

  /// A bad list on one rank must stop them all.
  static std::unique_ptr<State> create(const ThyraOperator& k, const ParameterList& parameters,
                                       const Handler& handler, const ThyraOperator& supplied = {}) {
    if (k.is_null()) throw Error("the matrix is null");
    Configuration configuration;
    const Comm comm = layoutOf(k->range()).comm();
    const Turn turn = takeTurn(comm);
    collectively(comm, [&] {
      reserveBlasBuffer();
      configuration = configure(parameters);
      Preconditioner::validate(configuration.method, standaloneLibrary(configuration.library, handler));
      announceRequests(handler, configuration.method);
    });
    requireSameOnAllRanks(parameters, comm);
    return std::make_unique<State>(k, configuration, handler, supplied);
  }

  Turn turn() const { return takeTurn(comm); }

  void rebuild(const ThyraOperator& k, Lag lag) {
    if (k.is_null()) throw Error("the matrix is null");
    const Turn mine = turn();
    const Unknowns& unknowns = preconditioner.system().unknowns();
    const std::vector<Layout> fields = unknowns.layouts;
    const std::uint64_t fingerprint = unknowns.fingerprint;
    // Only factors of the matrix itself show such modes.
    if (slowModes && lag == Lag::WhileItPays &&
        (slowModes->singularity.hasWeakModes() ||
         slowModes->singularity.nullity() > preconditioner.system().nullSpace().dimension()))
      lag = Lag::Never;
    const System* const earlier = &preconditioner.system();
    preconditioner.rebuild(k, lag);
    const System& system = preconditioner.system();
    if (&system != earlier) slowModes.reset();
    if (onAnyRank(comm, system.unknowns().fingerprint != fingerprint) || system.unknowns().layouts != fields)
      experience = {};
    matrix = k;
    transposition.reset();
    lagOfTranspose = lag;
    report = {};
    describeSetUp();
  }

  /// The signs S for which Kᵀ = S·K·S, if there are any. Else it brings the transpose's own solver up to
  /// date.
  const std::optional<Vector>& prepareTransposition() {
    if (transposition) return *transposition;
    if (!matrix->opSupported(Thyra::TRANS))
      throw Error("a solve with the transpose needs a matrix that can apply it");
    std::optional<Vector> signs = mirroringSigns(
        preconditioner.system(), [&](const Vector& v) { multiply(v); },
        [&](const Vector& v) { multiply(v, Thyra::TRANS); });
    if (signs) {
      transpose.reset();
    } else if (transpose) {
      transpose->rebuild(transposeOf(matrix), lagOfTranspose);
    } else {
      if (!supplied.is_null() && !supplied->opSupported(Thyra::TRANS))
        throw Error("a solve with the transpose needs a preconditioner that can apply its own");
      transpose = std::make_unique<State>(transposeOf(matrix), configuration, handlerForTranspose(handler),
                                          supplied.is_null() ? supplied : transposeOf(supplied));
    }
    return transposition.emplace(std::move(signs));
  }

  /// With `mirror`, which holds the signs S, it solves Kᵀ·x = b as K·(S·x) = S·b.
  void solve(const ThyraVectors& b, ThyraVectors& x, const KrylovOptions& wanted,
             const Vector* mirror = nullptr) {
    if (columnCount(b) != columnCount(x)) {
      throw Error(text("the right-hand side has ", columnCount(b), " columns, but the solution has ",
                       columnCount(x)));
    }
    if (numberedDifferently(mirror != nullptr ? matrix->domain() : matrix->range(), b.range()))
      throw Error("the right-hand side's map is not the matrix's range map");
    if (numberedDifferently(mirror != nullptr ? matrix->range() : matrix->domain(), x.range()))
      throw Error("the solution's map is not the matrix's domain map");
    describeSetUp();
    const double setupBefore = report.setupSeconds;
    Report::Phase phase = measurePhase("iteration", [&] {
      requireFinite(b, "the right-hand side");
      requireFinite(x, "the initial guess");
      int solutionsUsed = 0;
      for (int column = 0; column < columnCount(b); ++column)
        solutionsUsed = std::max(solutionsUsed, solveColumn(b, x, column, wanted, mirror));
      describeSetUp();
      if (solutionsUsed > 0)
        report.kept.push_back(text(solutionsUsed,
                                   solutionsUsed == 1 ? " earlier solution" : " earlier solutions",
                                   ", for the start"));
      report.warnings.insert(report.warnings.end(), solveWarnings.begin(), solveWarnings.end());
      if (!report.converged) advise();
      return comm;
    });
    // A set-up in the middle of the solve counts as set-up.
    report.solveSeconds = phase.seconds -= report.setupSeconds - setupBefore;
    report.phases.push_back(phase);
  }

  KrylovOptions limitedBy(const Limits& limits) const {
    KrylovOptions wanted = options;
    wanted.tolerance = limits.tolerance.value_or(wanted.tolerance);
    wanted.maximumIterations = limits.maximumIterations.value_or(wanted.maximumIterations);
    if (!std::isfinite(wanted.tolerance) || wanted.tolerance <= 0)
      throw Error(text("the tolerance must be a number > 0, not ", wanted.tolerance));
    if (wanted.maximumIterations < 0)
      throw Error(text("the limit on iterations must be >= 0, not ", wanted.maximumIterations));
    return wanted;
  }

  void describeSetUp() {
    preconditioner.describe(report);
    const int declared = preconditioner.system().nullSpace().dimension();
    report.nullity = slowModes ? slowModes->singularity.nullity() : declared;
    if (report.nullity > declared) {
      report.findings.push_back(text(
          "K is singular: it has ", slowModes->singularity.isIncomplete() ? "more than " : "", report.nullity,
          report.nullity == 1 ? " null vector" : " null vectors", ", and x has no part along them"));
    }
    const Iteration iteration = effectiveIteration(preconditioner, options.iteration);
    report.krylov = nameOf(iteration);
    if (!preconditioner.inverse()->isLinear() && iteration != Iteration::FlexibleGmres &&
        iteration != Iteration::Stationary) {
      report.warnings.push_back(report.krylov +
                                " assumes a fixed preconditioner, but an inner solver may iterate");
    }
  }

  /// After a failed solve.
  void advise() {
    if (!preconditioner.hasUnsuitedMultigrid()) return;
    report.warnings.emplace_back(
        R"(the leading block looks singular, which scalar multigrid cannot handle: use exact inner solves, or )"
        R"(for Maxwell's equations supply the "Discrete Gradient", the "Mass Matrix" and the "Coordinates")");
  }

  /// x = K·x or Kᵀ·x with the user's operator, in the user's order.
  void multiply(const Vector& x, Thyra::EOpTransp mode = Thyra::NOTRANS) const {
    const Layout& layout = preconditioner.system().layout();
    const RCP<ThyraVectors> input =
        makeThyraVectors(mode == Thyra::NOTRANS ? matrix->domain() : matrix->range(), 1);
    const RCP<ThyraVectors> image =
        makeThyraVectors(mode == Thyra::NOTRANS ? matrix->range() : matrix->domain(), 1);
    writeColumn(*input, 0, layout, 1, x, 0);
    writeColumn(*image, 0, layout, 0, x, 0);
    matrix->apply(mode, *input, image.ptr(), 1, 0);
    readColumn(*image, 0, layout, x);
  }

  /// Returns how many earlier solutions made the start.
  int solveColumn(const ThyraVectors& rhs, ThyraVectors& solution, int column, const KrylovOptions& wanted,
                  const Vector* mirror) {
    preconditioner.beginSolve(wanted);
    const System& system = preconditioner.system();
    const Layout& layout = system.layout();
    const auto reflect = [&](const Vector& v) {
      if (mirror != nullptr) multiplyEntries(v, *mirror, v);
    };
    const Vector user = currentColumn(rhs, column);
    const Vector exported = currentColumn(solution, column);
    const Vector x = makeVector(layout);
    reflect(user);
    reflect(exported);
    system.importSolution(exported, x);
    // That of the solution as the caller has it, by the caller's operator.
    const auto trueResidual = [&] {
      readColumn(solution, column, layout, exported);
      multiply(exported, mirror != nullptr ? Thyra::TRANS : Thyra::NOTRANS);
      reflect(exported);
      combine(exported, 1, user, -1, exported);
      const double size = norm(comm, exported);
      return size == 0 ? 0 : size / norm(comm, user);
    };
    if (!slowModes) slowModes.emplace(preconditioner);
    std::optional<double> start;
    const bool guessed = norm(comm, x) > 0;
    int solutionsUsed = 0;

    OuterResult result;
    double residual = 0;
    // Near the rounding floor the user's product may just miss a tolerance that ours met. We then aim lower.
    for (KrylovOptions aim = wanted; aim.tolerance > 0.2 * wanted.tolerance; aim.tolerance *= 0.6) {
      aim.maximumIterations = wanted.maximumIterations - result.iterations;
      OuterResult run =
          runOuterIteration(preconditioner, *slowModes, experience, user, x, aim,
                            aim.tolerance < wanted.tolerance ? Start::EarlierRun : Start::Guess);
      if (!start) {
        solutionsUsed = run.solutionsUsed;
        start = solutionsUsed > 0 ? run.startingResidual : (guessed ? trueResidual() : 1);
      }
      run.iterations += result.iterations;
      run.history.insert(run.history.begin(), result.history.begin(), result.history.end());
      if (!result.stages.empty()) run.stages = result.stages;
      result = std::move(run);
      system.exportSolution(x, exported);
      reflect(exported);
      writeColumn(solution, column, layout, 1, exported, 0);
      residual = trueResidual();
      if (residual <= wanted.tolerance || residual > 3 * wanted.tolerance || !result.failure.empty()) break;
    }
    if (residual > wanted.tolerance) {
      if (const std::string complaint = system.complaintAboutUnused(user); !complaint.empty())
        result.failure = complaint;
    }
    record(result, start.value_or(1), residual, wanted.tolerance, column == 0);
    return solutionsUsed;
  }

  /// The report stands for the worst column.
  void record(const OuterResult& result, double start, double residual, double tolerance, bool first) {
    if (first) {
      report.iterations = 0;
      report.relativeResidual = 0;
      report.converged = true;
      report.estimatedErrors.assign(result.errors.size(), 0);
      solveWarnings.clear();
    }
    solveWarnings.insert(result.warnings.begin(), result.warnings.end());
    for (std::size_t f = 0; f < result.errors.size(); ++f)
      report.estimatedErrors[f] = std::max(report.estimatedErrors[f], result.errors[f]);
    report.stages = result.stages;
    report.history = result.history;
    report.history.insert(report.history.begin(), start);
    report.history.back() = residual;
    report.iterations = std::max(report.iterations, result.iterations);
    const bool converged = residual <= tolerance && result.trustworthy;
    const bool worst = converged == report.converged ? !(residual < report.relativeResidual) : !converged;
    report.relativeResidual = std::max(report.relativeResidual, std::isnan(residual) ? HUGE_VAL : residual);
    if (!worst) return;
    report.converged = converged;
    report.stopReason = converged ? text("the true residual met the tolerance ", tolerance) : result.failure;
    if (!report.stopReason.empty()) return;
    report.stopReason =
        "the residual with the user's operator is larger than with Pommel's copy: the matrix has changed "
        "without a rebuild, or the tolerance is at the level of rounding";
  }

  Vector currentColumn(const ThyraVectors& vectors, int column) const {
    Vector values = makeVector(preconditioner.system().layout());
    readColumn(vectors, column, preconditioner.system().layout(), values);
    return values;
  }

  /// Before any column of the solution is touched.
  void requireFinite(const ThyraVectors& vectors, const std::string& name) const {
    for (int j = 0; j < columnCount(vectors); ++j) {
      if (!std::isfinite(norm(preconditioner.system().comm(), currentColumn(vectors, j))))
        throw Error(name + " holds NaN or inf");
    }
  }

  ThyraOperator matrix;
  ThyraOperator supplied;
  Configuration configuration;
  Handler handler;
  KrylovOptions options;
  Preconditioner preconditioner;
  Comm comm = preconditioner.system().comm();
  /// Made by the first solve with each matrix.
  std::optional<SlowModes> slowModes;
  Experience experience;
  /// Made by the first transposed solve with each matrix: see `prepareTransposition`.
  std::optional<std::optional<Vector>> transposition;
  std::unique_ptr<State> transpose;
  Lag lagOfTranspose = Lag::Never;
  Report report;
  std::set<std::string> solveWarnings;
  /// Kept until the solve ends, since the other ranks are in the middle of an iteration.
  std::string listenerProblem;
};

Solver::Solver(std::unique_ptr<State> state) : state_(std::move(state)) {}
Solver::Solver(const RCP<const CrsMatrix>& matrix, const ParameterList& parameters, const Handler& handler)
    : Solver(State::create(asThyra(matrix), parameters, handler)) {}
Solver::Solver(const Blocks& blocks, const ParameterList& parameters, const Handler& handler)
    : Solver(State::create(blockedOperator(blocks), parameters, handler)) {}
Solver Solver::fromThyra(const LinearOp& matrix, const ParameterList& parameters, const Handler& handler) {
  return Solver(State::create(matrix, parameters, handler));
}
Solver Solver::fromBlockCrs(const RCP<const BlockCrsMatrix>& matrix, const ParameterList& parameters,
                            const Handler& handler) {
  return fromThyra(pointOperator(matrix), parameters, handler);
}
Solver Solver::preconditionedBy(const LinearOp& inverse, const LinearOp& matrix,
                                const ParameterList& parameters, const Handler& handler) {
  if (inverse.is_null()) throw Error("the preconditioner is null");
  return Solver(State::create(matrix, parameters, handler, inverse));
}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept {
  const Solver replaced(std::exchange(state_, std::move(other.state_)));
  return *this;
}
Solver::~Solver() {
  if (!state_) return;
  const Turn turn = state_->turn();
  state_.reset();
}

void Solver::rebuild(const RCP<const CrsMatrix>& matrix) { rebuildFromThyra(asThyra(matrix)); }
void Solver::rebuild(const Blocks& blocks) { rebuildFromThyra(blockedOperator(blocks)); }
void Solver::rebuildFromBlockCrs(const RCP<const BlockCrsMatrix>& matrix) {
  rebuildFromThyra(pointOperator(matrix));
}
void Solver::rebuildFromThyra(const LinearOp& matrix) { state_->rebuild(matrix, State::Lag::WhileItPays); }
void Solver::rebuildKeepingPreconditioner(const LinearOp& matrix) {
  state_->rebuild(matrix, State::Lag::WhileItWorks);
}

const Report& Solver::solve(const MultiVector& b, MultiVector& x) {
  return solve(*asThyra(Teuchos::rcpFromRef(b)), *asThyra(RCP<const MultiVector>(Teuchos::rcpFromRef(x))));
}

const Report& Solver::solve(const std::vector<RCP<const MultiVector>>& b,
                            const std::vector<RCP<MultiVector>>& x) {
  return solve(*stacked(b), *stacked(x));
}

const Report& Solver::solve(const ThyraVectors& b, ThyraVectors& x) { return solve(b, x, Limits()); }

const Report& Solver::solve(const ThyraVectors& b, ThyraVectors& x, const Limits& limits) {
  const Turn turn = state_->turn();
  state_->solve(b, x, state_->limitedBy(limits));
  throwIfAny(state_->comm, std::exchange(state_->listenerProblem, ""));
  return state_->report;
}

const Report& Solver::solveTransposed(const MultiVector& b, MultiVector& x) {
  return solveTransposed(*asThyra(Teuchos::rcpFromRef(b)),
                         *asThyra(RCP<const MultiVector>(Teuchos::rcpFromRef(x))));
}

const Report& Solver::solveTransposed(const ThyraVectors& b, ThyraVectors& x, const Limits& limits) {
  const Turn turn = state_->turn();
  const KrylovOptions wanted = state_->limitedBy(limits);
  if (const std::optional<Vector>& signs = state_->prepareTransposition()) {
    state_->solve(b, x, wanted, &*signs);
    state_->report.kept.emplace_back("the set-up of K, which is symmetric up to the signs of its rows");
  } else {
    state_->transpose->solve(b, x, wanted);
    state_->report = state_->transpose->report;
  }
  throwIfAny(state_->comm, std::exchange(state_->listenerProblem, ""));
  return state_->report;
}

const Report& Solver::report() const { return state_->report; }

void Solver::onIteration(std::function<void(int, double)> listener) {
  state_->options.proceed = [listener = std::move(listener), &problem = state_->listenerProblem](
                                int iteration, double residual) {
    try {
      if (listener && problem.empty()) listener(iteration, residual);
    } catch (const std::exception& error) {
      problem = text("the iteration's listener failed: ", error.what());
    }
    return true;
  };
}

RCP<const Map> Solver::map() const {
  const RCP<const Map> own = mapOf(state_->matrix->domain());
  return own.is_null() ? state_->preconditioner.system().layout().map() : own;
}

RCP<TpetraOperator> Solver::preconditioner() {
  const Turn turn = state_->turn();
  return asTpetraOperator(Teuchos::rcp_dynamic_cast<const Operator>(thyraPreconditioner()), map());
}

Solver::LinearOp Solver::thyraPreconditioner() {
  const Turn turn = state_->turn();
  state_->preconditioner.settle();
  state_->describeSetUp();
  return state_->preconditioner.inUserOrder();
}

std::vector<std::complex<double>> Solver::eigenvalues(bool preconditioned, int denseLimit, int steps) {
  if (steps < 1) throw Error("Arnoldi's method needs at least one step");
  const Turn turn = state_->turn();
  Preconditioner& preconditioner = state_->preconditioner;
  if (preconditioned) preconditioner.settle();
  state_->describeSetUp();
  const System& system = preconditioner.system();
  const OperatorPtr inverse = preconditioner.inUserOrder();
  const Vector image = makeVector(system.layout());
  const Action action = [&](const ConstVector& x, const Vector& y) {
    assign(preconditioned ? image : y, 1, x);
    state_->multiply(preconditioned ? image : y);
    if (preconditioned) inverse->act(image, y);
  };
  return system.layout().globalSize() <= denseLimit ? denseEigenvalues(system.layout(), action)
                                                    : ritzValues(system.layout(), action, steps);
}

std::string Solver::verbosity() const { return state_->preconditioner.settings().word("Verbosity"); }

ParameterList Solver::exportParameters() const { return exportParameters(SolverType::Belos); }

ParameterList Solver::exportParameters(SolverType type) const {
  const Preconditioner& preconditioner = state_->preconditioner;
  KrylovOptions options = state_->options;
  if (type == SolverType::Pommel)
    return solverTypeParameters(preconditioner.resolved(), preconditioner.library().entries(), options);
  options.iteration = effectiveIteration(preconditioner, options.iteration);
  // Belos refuses a basis larger than the space.
  options.restart = static_cast<int>(
      std::min<GlobalOrdinal>(options.restart, preconditioner.system().layout().globalSize()));
  return stratimikosParameters(preconditioner.resolved(), preconditioner.library().entries(), options);
}

}  // namespace Pommel
