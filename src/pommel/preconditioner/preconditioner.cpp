#include "pommel/preconditioner/preconditioner.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <array>
#include <iomanip>

#include "pommel/base/process_memory.hpp"
#include "pommel/base/work.hpp"
#include "pommel/estimate/weighted_system.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/preconditioner/character.hpp"
#include "pommel/preconditioner/user_operator.hpp"

namespace Pommel {
namespace {

const std::string automaticType = "Pommel Auto";
/// Of the predicted work of a multigrid stage. Its steps are counted as they come.
constexpr double setUpShare = 0.4;

Method methodOf(const ParameterList& list) { return findMethod(typeOf(list, "a Pommel preconditioner")); }

Plan planOfOne(const ParameterList& list) {
  Plan plan;
  plan.stages.emplace_back().settings = list;
  return plan;
}

/// A right-hand side in the range of K. That of a random solution is rough. That of P⁻¹ times a random vector
/// excites the slow smooth modes too, but alone it would hold only the few modes that a bad P⁻¹ blows up.
Vector trialRhs(const System& system, const WeightedSystem& natural, bool smooth) {
  Vector b = makeVector(system.layout());
  const Vector x = randomVector(system.layout(), 12);
  multiplyEntries(x, system.units().columns, x);
  natural.matrix().act(x, b);
  if (!smooth) return b;
  const Vector image = randomVector(system.layout(), 11);
  natural.preconditioner().act(image, x);
  system.nullSpace().removeFrom(x);
  natural.matrix().act(x, image);
  combine(b, 1, b, norm(system.comm(), b) / norm(system.comm(), image), image);
  return b;
}

/// Supplied Maxwell operators make multigrid the default only for the method that can use them.
bool runsOnMaxwellOperators(const Method& method, const Settings& settings, const Requests& requests) {
  const std::string form = settings.word("Form");
  return method.type == augmentedMethod().type && form != "Whole" && form != "Lagrangian" &&
         requests.hasMatrix("Discrete Gradient") && requests.hasMatrix("Mass Matrix");
}

/// Such a matrix is on the user's own unknowns, in the user's own scaling.
bool suppliesMatrices(const Requests& requests) {
  const std::array names{"Schur Complement", "Pressure Mass Matrix", "Velocity Mass Matrix",
                         "Discrete Gradient"};
  return std::any_of(names.begin(), names.end(), [&](const char* name) { return requests.hasMatrix(name); });
}

}  // namespace

Report::Phase measurePhase(const std::string& name, const std::function<Comm()>& work) {
  const Teuchos::TimeMonitor monitor(*Teuchos::TimeMonitor::getNewTimer("Pommel: " + name));
  const double start = MPI_Wtime();
  const Comm comm = work();
  Kokkos::fence();
  std::array<double, 2> figures{MPI_Wtime() - start, peakMemory() / 1e6};
  maxAll(comm, figures.data(), 2);
  return {name, figures[0], figures[1]};
}

Settings Preconditioner::validate(const ParameterList& list, const Library& library) {
  const Method method = methodOf(list);
  Settings settings(list, method.keys + commonKeys(), method.type);
  bool labelsField = false;
  for (const auto& [key, value] : settings.given()) {
    if (key.rfind("Inverse Type", 0) == 0) library.check(std::get<std::string>(value));
    labelsField |= key.rfind("Inverse Type ", 0) == 0;
  }
  if (method.type != automaticType || settings.has(simplifyKey) || labelsField) return settings;
  return {ParameterList(list).set(simplifyKey, true), method.keys + commonKeys(), method.type};
}

Preconditioner::Preconditioner(const ThyraOperator& k, const ParameterList& list, Library library,
                               Requests requests, Iteration iteration)
    : list_(list),
      settings_(validate(list, library)),
      library_(std::move(library)),
      requests_(std::move(requests)),
      iteration_(iteration),
      automatic_(methodOf(list).type == automaticType),
      range_(k->range()),
      domain_(k->domain()) {
  timed("structure", [&] {
    system_ = std::make_shared<System>(k, settings_, requests_);
    simplified_ = Simplification(system_, simplifies() && !suppliesMatrices(requests_));
  });
  planAndBuild();
}

void Preconditioner::planAndBuild() {
  timed("diagnosis", [&] {
    diagnosis_ = diagnose(simplified_.system());
    plan_ = automatic_ ? makePlan(simplified_.system(), diagnosis_, settings_, requests_, iteration_)
                       : planOfOne(list_);
  });
  buildFrom(0);
}

void Preconditioner::timed(const std::string& name, const std::function<void()>& work) {
  phases_.push_back(measurePhase(name, [&] {
    work();
    return system_->comm();
  }));
}

void Preconditioner::build(const Stage& stage, SetupCache& cache) {
  const Method method = methodOf(stage.settings);
  const Settings settings(stage.settings, method.keys + commonKeys(), method.type);
  // A factorisation does its own eliminations.
  const bool whole = automatic_ && stage.isSure;
  Context context(whole ? *system_ : simplified_.system(), diagnosis_, settings, library_, requests_,
                  iteration_, cache);
  if (runsOnMaxwellOperators(method, settings, requests_)) context.word("Inner", "Multigrid");
  timed("set-up of " + method.name, [&] {
    const OperatorPtr inverse = buildMethod(method, context);
    inverse_ = whole ? inverse : simplified_.extend(inverse);
  });
}

bool Preconditioner::buildFrom(std::size_t first) {
  for (std::size_t next = first; next < plan_.stages.size(); ++next) {
    const Stage& stage = plan_.stages[next];
    if (!inverse_.is_null() && repeats(stage, resolved())) continue;
    const std::string name = methodOf(stage.settings).name;
    try {
      SetupCache cache;
      build(stage, cache);
      cache_ = std::move(cache);
      stage_ = next;
      if (stage.cost && !stage.isSure) spentWork_ += setUpShare * stage.cost(simplified_.system());
      if (automatic_) decisions_.push_back(text(name, ": ", stage.reason));
      return true;
    } catch (const Error& error) {
      decisions_.push_back(text(name, " could not be set up: ", error.what()));
      if (!inverse_.is_null() || next + 1 < plan_.stages.size()) continue;
      if (!plan_.reserve) throw;
      plan_.stages.push_back(*std::exchange(plan_.reserve, std::nullopt));
    }
  }
  return false;
}

void Preconditioner::rebuild(const ThyraOperator& k) {
  const std::string reuse = settings_.word("Reuse");
  if (reuse == "None") {
    *this = Preconditioner(k, list_, library_, requests_, iteration_);
    return;
  }
  phases_.clear();
  const std::shared_ptr<const System> earlier = system_;
  const Simplification simplifiedEarlier = simplified_;
  std::string change;
  timed("structure", [&] {
    system_ = std::make_shared<System>(k, *earlier);
    simplified_ = Simplification(system_, simplifies() && !suppliesMatrices(requests_), simplifiedEarlier);
    change = changeOfUnknowns(simplifiedEarlier.system(), simplified_.system());
    if (reuse == "Auto" && change.empty()) change = changeOfCharacter(diagnosis_, simplified_.system());
  });
  if (change.empty()) {
    refresh(earlier, simplifiedEarlier);
  } else {
    // The copy takes the new matrix, so that a failure leaves this one as it was.
    Preconditioner next = *this;
    system_ = earlier;
    simplified_ = simplifiedEarlier;
    next.planAgain(change);
    *this = std::move(next);
  }
  range_ = k->range();
  domain_ = k->domain();
}

void Preconditioner::planAgain(const std::string& reason) {
  decisions_ = {"planning again: " + reason};
  cache_ = {};
  inverse_ = Teuchos::null;
  settled_ = false;
  spentWork_ = 0;
  planAndBuild();
}

void Preconditioner::refresh(const std::shared_ptr<const System>& earlier,
                             const Simplification& simplifiedEarlier) {
  try {
    build(plan_.stages[stage_], cache_);
  } catch (const Error& error) {
    // The new values may lack what the method relied on.
    decisions_.push_back(text(methodName(), " could not be rebuilt: ", error.what()));
    if (!buildFrom(stage_ + 1)) {
      // The inner solvers may have been left half refreshed.
      system_ = earlier;
      simplified_ = simplifiedEarlier;
      cache_.inverses.clear();
      build(plan_.stages[stage_], cache_);
      throw;
    }
    if (std::exchange(settled_, false)) settle();
  }
}

OperatorPtr Preconditioner::inUserOrder() const { return userOperator(inverse_, system_, range_, domain_); }

Watch Preconditioner::watch(double tolerance, int iterationsLeft) const {
  std::vector<Watch::Price> prices;
  for (std::size_t next = stage_ + 1; next < plan_.stages.size() && !settled_; ++next)
    prices.push_back(
        {[cost = plan_.stages[next].cost, simplified = simplified_] { return cost(simplified.system()); },
         plan_.stages[next].isSure});
  const auto work = [start = workSoFar(), system = system_] {
    // The slowest rank sets the pace.
    return system->comm()->getSize() * maxAll(system->comm(), workSoFar() - start);
  };
  return {std::move(prices), {work, spentWork_, plan_.stages[stage_].isSure}, tolerance, iterationsLeft};
}

bool Preconditioner::advance(Watch& watch, const std::string& failure) {
  if (settled_ || stage_ + 1 == plan_.stages.size()) return false;
  decisions_.push_back("moving on: " + (failure.empty() ? watch.verdict() : failure));
  spentWork_ = watch.spent();
  if (buildFrom(stage_ + 1 + watch.stagesToSkip())) return true;
  plan_.stages.resize(stage_ + 1);
  return false;
}

void Preconditioner::settle() {
  settled_ = settled_ || (stage_ == 0 && !isNearlyDirect() &&
                          !leavesChoiceOpen(simplified_.system(), diagnosis_, plan_.stages[stage_].settings));
  while (!settled_ && stage_ + 1 < plan_.stages.size()) {
    KrylovOptions options;
    Watch trial = watch(options.tolerance, options.maximumIterations);
    options.iteration = isNearlyDirect() ? Iteration::FlexibleGmres : Iteration::Gmres;
    options.proceed = [&](int, double residual) { return trial.proceed(residual) && !trial.looksFast(); };
    bool fast = false;
    timed("trial", [&] {
      const WeightedSystem natural = WeightedSystem::near(*system_, inverse_, 1);
      const Vector b = trialRhs(*system_, natural, !isNearlyDirect());
      const Vector x = zeroVector(system_->layout());
      Workspace workspace(system_->layout());
      fast = iterate(natural.matrix(), natural.preconditioner(), b, x, options, workspace).outcome ==
                 Outcome::Converged ||
             trial.looksFast();
    });
    if (fast || !advance(trial)) break;
  }
  settled_ = true;
}

std::string Preconditioner::methodName() const { return methodOf(plan_.stages[stage_].settings).name; }

ParameterList Preconditioner::resolved() const {
  ParameterList list = plan_.stages[stage_].settings;
  list.set("Type", methodOf(list).type);
  for (const Key& key : fieldKeys()) {
    if (settings_.has(key.name)) list.set(key.name, settings_.word(key.name));
  }
  for (const char* key : {"Reuse", "Smoother", "Verbosity"}) {
    if (settings_.has(key)) list.set(key, settings_.word(key));
  }
  if (system_->unknowns().joinsComponents || (simplified_.changesSystem() && !plan_.stages[stage_].isSure))
    list.set(simplifyKey, true);
  for (const auto& [key, value] : cache_.parameters) setValue(list, key, value);
  return list;
}

void Preconditioner::describe(Report& report) const {
  report.method = methodName();
  report.parameters = cache_.parameters;
  report.tree = withoutFactor(inverse_)->tree();
  report.factoredShare = inverse_->factoredRows() / static_cast<double>(system_->layout().globalSize());
  report.shape = nameOf(system_->shape());
  report.blockSizes.clear();
  for (const Layout& field : system_->matrix()->fields()) report.blockSizes.push_back(field.globalSize());
  report.findings = system_->findings();
  for (const std::string& line : simplified_.findings()) report.findings.push_back(line);
  for (const std::string& line : diagnosis_.findings()) report.findings.push_back(line);
  report.decisions = decisions_;
  report.warnings.assign(cache_.warnings.begin(), cache_.warnings.end());
  if (settled_ && system_->hasUnevenRows()) {
    report.warnings.push_back(text("the rows differ in scale by about ", std::setprecision(1),
                                   system_->rowImbalance(),
                                   ", so a small residual in your own iteration may hide a wrong field: "
                                   "rescale the rows, or let Pommel's solver stop the iteration"));
  }
  inverse_->collectWarnings(report.warnings);
  report.phases = phases_;
  report.setupSeconds = 0;
  for (const Report::Phase& phase : phases_) report.setupSeconds += phase.seconds;
}

}  // namespace Pommel
