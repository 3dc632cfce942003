#include "pommel/preconditioner/preconditioner.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <array>
#include <cmath>
#include <iomanip>

#include "pommel/base/process_memory.hpp"
#include "pommel/base/work.hpp"
#include "pommel/estimate/weighted_system.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/preconditioner/character.hpp"
#include "pommel/preconditioner/transposition.hpp"
#include "pommel/preconditioner/user_operator.hpp"

namespace Pommel {
namespace {

const std::string automaticType = "Pommel Auto";
/// Of the predicted work of a multigrid stage. Its steps are counted as they come.
constexpr double setUpShare = 0.4;
/// A renewal keeps the orderings and the transfers, and takes this share of the first set-up.
constexpr double renewalShare = 0.7;
/// A limit on iterations must hold this many solves with a fresh set-up, and the steps in which the watch
/// gives up a lagged one. Else lagging might turn a success into a failure.
constexpr double solvesInLimit = 3;
constexpr double stepsToGiveUp = 30;

Method methodOf(const ParameterList& list) { return findMethod(typeOf(list, "a Pommel preconditioner")); }

/// Collective. The slowest rank sets the pace.
double workSince(double start, const Comm& comm) {
  return comm->getSize() * maxAll(comm, workSoFar() - start);
}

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
                               Requests requests, Iteration iteration, const ThyraOperator& supplied)
    : list_(list),
      settings_(validate(list, library)),
      library_(std::move(library)),
      requests_(std::move(requests)),
      iteration_(iteration),
      automatic_(methodOf(list).type == automaticType && supplied.is_null()),
      matrix_(k),
      supplied_(supplied) {
  timed("structure", [&] {
    system_ = std::make_shared<System>(k, settings_, requests_);
    simplified_ = Simplification(system_, simplifies() && !suppliesMatrices(requests_));
  });
  planAnew();
  buildFrom(0);
}

void Preconditioner::planAnew() {
  timed("diagnosis", [&] {
    diagnosis_ = diagnose(simplified_.system());
    plan_ = automatic_ ? makePlan(simplified_.system(), diagnosis_, settings_, requests_, iteration_)
                       : planOfOne(isSupplied() ? ParameterList().set("Type", "Pommel None") : list_);
  });
}

void Preconditioner::timed(const std::string& name, const std::function<void()>& work) {
  phases_.push_back(measurePhase(name, [&] {
    work();
    return system_->comm();
  }));
}

void Preconditioner::build(const Stage& stage, SetupCache& cache) {
  if (isSupplied()) {
    inverse_ = inSystemOrder(supplied_, system_);
    built_ = system_;
    return;
  }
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
  built_ = system_;
  lag_ = Lag::Never;
  probe_ = {};
  ++setUps_;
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
      ledger_.changeStage();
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

void Preconditioner::rebuild(const ThyraOperator& k, Lag lag) {
  if (settings_.word("Reuse") == "None") {
    *this = Preconditioner(k, list_, library_, requests_, iteration_, supplied_);
    return;
  }
  if (settled_ || isSupplied() ||
      (lag == Lag::WhileItPays && !(learnsFromSolves() && isRightGmres(iteration_))))
    lag = Lag::Never;
  phases_.clear();
  kept_.clear();
  const std::shared_ptr<const System> earlier = system_;
  Age age;
  std::string reason;
  timed("structure", [&] {
    system_ = System::following(earlier, k);
    if (lag == Lag::Never) return;
    age = ageOf(*built_, *system_);
    reason = whyRenew(age, lag);
  });
  if (lag != Lag::Never && reason.empty()) {
    lag_ = age.isUnchanged ? Lag::Never : lag;
    kept_.emplace_back(age.isUnchanged ? "the preconditioner, since its matrix has not changed"
                                       : "the preconditioner of an earlier matrix");
  } else {
    try {
      renew();
    } catch (...) {
      system_ = earlier;
      throw;
    }
    if (!reason.empty()) kept_.push_back("not the preconditioner: " + reason);
  }
  matrix_ = k;
}

std::string Preconditioner::whyRenew(const Age& age, Lag lag) {
  if (!age.misfit.empty() || lag == Lag::WhileItWorks) return age.misfit;
  if (!ledger_.knowsRate()) return "no solve has shown its rate";
  if (age.isUnchanged) return "";
  if (!age.isNear) return "the diagonal has changed too much";
  if (ledger_.excess() > 0 && ledger_.excess() >= renewalWork()) return "its extra steps have cost a set-up";
  if (plan_.stages[stage_].isSure) {
    // Factors suit any character.
    const double start = workSoFar();
    const std::optional<int> steps = probe_.stepsToVanish(*system_, *withoutFactor(inverse_));
    if (!steps) return "the factors no longer fit the softest modes";
    ledger_.note({workSince(start, system_->comm()), *steps, 0}, true);
    return "";
  }
  if (!simplified_.changesSystem()) return changeOfCharacter(diagnosis_, *system_);
  return changeOfCharacter(diagnosis_, Simplification(system_, true, simplified_).system());
}

double Preconditioner::renewalWork() const {
  const Stage& stage = plan_.stages[stage_];
  return stage.cost ? renewalShare * (stage.isSure ? 1 : setUpShare) * stage.cost(simplified_.system()) : 0;
}

void Preconditioner::renew() {
  const Simplification simplifiedEarlier = simplified_;
  std::string newUnknowns;
  std::string change;
  timed("structure", [&] {
    simplified_ = Simplification(system_, simplifies() && !suppliesMatrices(requests_), simplifiedEarlier);
    change = newUnknowns = changeOfUnknowns(simplifiedEarlier.system(), simplified_.system());
    if (settings_.word("Reuse") == "Auto" && change.empty())
      change = changeOfCharacter(diagnosis_, simplified_.system());
  });
  spentWork_ = 0;
  if (newUnknowns.empty() && factorIfItPays()) return;
  if (change.empty()) return refresh(simplifiedEarlier);
  // The copy takes the new matrix, so that a failure leaves this one as it was.
  Preconditioner next = *this;
  simplified_ = simplifiedEarlier;
  try {
    next.planAgain(change, newUnknowns.empty());
  } catch (const Error&) {
    // Only factors are shared with the copy.
    if (plan_.stages[stage_].isSure) restore();
    throw;
  }
  *this = std::move(next);
}

void Preconditioner::restore() {
  const std::shared_ptr<const System> latest = std::exchange(system_, built_);
  const Lag lag = lag_;
  cache_.inverses.clear();
  build(plan_.stages[stage_], cache_);
  system_ = latest;
  lag_ = lag;
}

bool Preconditioner::tryToRenew(const std::string& reason) {
  kept_ = {"not the preconditioner: " + reason};
  try {
    renew();
    return true;
  } catch (const Error& error) {
    kept_ = {
        text("the preconditioner of an earlier matrix, since no new one could be set up: ", error.what())};
    return false;
  }
}

void Preconditioner::planAgain(const std::string& reason, bool sameUnknowns) {
  decisions_ = {"planning again: " + reason};
  const Diagnosis before = diagnosis_;
  const std::vector<Stage> earlier = plan_.stages;
  const auto left = earlier.begin() + static_cast<std::ptrdiff_t>(stage_);
  SetupCache cache = std::exchange(cache_, {});
  inverse_ = Teuchos::null;
  settled_ = false;
  planAnew();

  // The stages that were left go to the front, where they count as left again.
  std::vector<Stage>& stages = plan_.stages;
  const auto wasLeft = [&](const Stage& stage) {
    return std::any_of(earlier.begin(), left, [&](const Stage& old) { return isSameMethod(old, stage); });
  };
  std::size_t first = 0;
  if (sameUnknowns && !mayBeEasier(before, diagnosis_) && !std::all_of(stages.begin(), stages.end(), wasLeft))
    first = std::stable_partition(stages.begin(), stages.end(), wasLeft) - stages.begin();
  if (first > 0)
    decisions_.emplace_back("the methods that were given up on a similar matrix are not tried again");

  if (sameUnknowns && left->isSure && isSameMethod(*left, stages[first])) {
    // A factorisation has no parameter that depends on the character, and keeps its ordering.
    try {
      build(stages[first], cache);
      cache_ = std::move(cache);
      stage_ = first;
      ledger_.noteRenewal(0);
      return;
    } catch (const Error&) {
      // The factors of the earlier matrix are gone, and a later stage may succeed.
      decisions_.emplace_back("the factors could not be renewed");
    }
  }
  buildFrom(first);
}

void Preconditioner::refresh(const Simplification& simplifiedEarlier) {
  try {
    build(plan_.stages[stage_], cache_);
    ledger_.noteRenewal(plan_.stages[stage_].isSure ? 0 : renewalWork());
  } catch (const Error& error) {
    // The new values may lack what the method relied on.
    decisions_.push_back(text(methodName(), " could not be rebuilt: ", error.what()));
    if (!buildFrom(stage_ + 1)) {
      simplified_ = simplifiedEarlier;
      restore();
      throw;
    }
    if (std::exchange(settled_, false)) settle();
  }
}

bool Preconditioner::factorIfItPays() {
  if (!learnsFromSolves() || settled_ || lag_ == Lag::WhileItWorks) return false;
  const std::vector<Stage>& stages = plan_.stages;
  std::size_t sure = stage_;
  while (sure < stages.size() && !stages[sure].isSure) ++sure;
  if (sure == stage_ || sure == stages.size() || factorsFailed_ ||
      !ledger_.wouldRepay([&] { return stages[sure].cost(simplified_.system()); }))
    return false;
  decisions_.emplace_back("moving on: factors should repay their cost over the solves to come");
  factorsFailed_ = !buildFrom(sure);
  if (!factorsFailed_) kept_ = {"not the preconditioner: factors take its place"};
  return !factorsFailed_;
}

void Preconditioner::beginSolve(const KrylovOptions& options) {
  factorIfItPays();
  if (lag_ == Lag::WhileItPays &&
      options.maximumIterations <
          solvesInLimit * ledger_.freshSteps(-std::log10(options.tolerance)) + stepsToGiveUp)
    tryToRenew("the limit on iterations leaves it no room");
  ledger_.beginSolve();
}

void Preconditioner::noteRun(const Watch& watch, int steps, double digits) {
  ledger_.note({watch.spent() - spentWork_, steps, digits}, isLagged());
}

OperatorPtr Preconditioner::inUserOrder() const {
  // It may outlive this object.
  const auto transpose = [kept = transpose_, k = matrix_, supplied = supplied_, list = list_,
                          library = library_, handler = requests_.handler(), comm = system_->comm(),
                          iteration = iteration_]() -> ThyraOperator {
    if (!supplied.is_null()) return transposeOf(supplied);
    if (*kept) {
      (*kept)->rebuild(transposeOf(k));
    } else {
      *kept = std::make_unique<Preconditioner>(transposeOf(k), list, library,
                                               Requests(handlerForTranspose(handler), comm), iteration);
    }
    (*kept)->settle();
    return (*kept)->inUserOrder();
  };
  return userOperator(inverse_, system_, matrix_->range(), matrix_->domain(), transpose);
}

Watch Preconditioner::watch(double tolerance, int iterationsLeft) const {
  std::vector<Watch::Price> prices;
  if (isLagged() && !settled_) {
    // What lagging has cost so far counts towards a renewal.
    const auto renewal = [this, tolerance] {
      if (lag_ != Lag::WhileItPays) return HUGE_VAL;
      return std::max(renewalWork() - ledger_.excess(), 0.0) + ledger_.freshWork(-std::log10(tolerance) / 2);
    };
    prices.push_back({renewal, true});
  }
  // A stage that has solved before is not left for a plateau, which a good start makes more likely.
  const double credit = ledger_.knowsRate() ? ledger_.freshWork(-std::log10(tolerance)) : 0;
  for (std::size_t next = stage_ + 1; next < plan_.stages.size() && !settled_ && !isLagged(); ++next) {
    const auto price = [credit, cost = plan_.stages[next].cost, simplified = simplified_] {
      return credit + cost(simplified.system());
    };
    prices.push_back({price, plan_.stages[next].isSure});
  }
  const auto work = [start = workSoFar(), comm = system_->comm()] { return workSince(start, comm); };
  return {std::move(prices), {work, spentWork_, plan_.stages[stage_].isSure}, tolerance, iterationsLeft};
}

bool Preconditioner::advance(Watch& watch, const std::string& failure) {
  if (isLagged() && !settled_) {
    if (tryToRenew(failure.empty() ? watch.verdict() : failure)) return true;
    // It must not be given up a second time.
    settled_ = true;
    return false;
  }
  if (settled_ || stage_ + 1 == plan_.stages.size()) return false;
  decisions_.push_back("moving on: " + (failure.empty() ? watch.verdict() : failure));
  spentWork_ = watch.spent();
  if (buildFrom(stage_ + 1 + watch.stagesToSkip())) return true;
  plan_.stages.resize(stage_ + 1);
  return false;
}

void Preconditioner::settle() {
  if (lag_ == Lag::WhileItPays) {
    kept_.clear();
    renew();
  }
  settled_ = settled_ || isLagged();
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

std::string Preconditioner::methodName() const {
  return isSupplied() ? "supplied" : methodOf(plan_.stages[stage_].settings).name;
}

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
  report.kept = kept_;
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
