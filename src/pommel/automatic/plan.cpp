#include "pommel/automatic/plan.hpp"

#include "pommel/automatic/costs.hpp"
#include "pommel/direct/direct.hpp"
#include "pommel/schur/schur.hpp"
#include "pommel/sparse/symmetry.hpp"

namespace Pommel {
namespace {

using Constraints = Diagnosis::Constraints;
using Element = Diagnosis::Element;

/// A factorisation of this size takes milliseconds, less than a failed try would.
constexpr int smallSize = 1000;
/// Up to this size multigrid beats a factorisation only on the plainest diffusion, and MUMPS is as quick as
/// any.
constexpr int modestSize = 5000;
/// The work of a candidate over that of a usual multigrid.
constexpr double monolithicShare = 1.3;
constexpr double patchesShare = 5;
/// To invert one patch, and to apply it for a usual number of steps. Each constraint has one.
constexpr double workPerPatch = 5e5;
constexpr double oneLevelShare = 1;
/// By how much a candidate's predicted work is multiplied before it is compared with that of factors, for the
/// chance that it fails: on the plainest diffusion, on other elements, on a system that is not definite or
/// not symmetric, and on one that no finding speaks for.
constexpr double plainRisk = 1;
constexpr double usualRisk = 1.7;
constexpr double highRisk = 3;
constexpr double greatestRisk = 8;
/// A factorisation that has been ordered goes on unless it is this much dearer than multigrid was thought to
/// be.
constexpr double costLatitude = 1.6;
/// With pivoting, a shift just above rounding is enough to let a singular matrix through.
constexpr double leastShift = 1e-13;
/// For a regular matrix with eigenvalues below even that. A shift must be positive.
constexpr double vanishingShift = 1e-30;
constexpr const char* boundKey = "Most Products";

std::function<double(const System&)> multigridCost(double share = 1) {
  return [share](const System& system) { return share * multigridWork(system); };
}

double patchesCost(const System& system) {
  const auto constraints = static_cast<double>(system.layout().globalSize() - system.field(0).globalSize());
  return std::max(patchesShare * multigridWork(system), workPerPatch * constraints);
}

ParameterList method(const std::string& type, const std::string& inner) {
  return ParameterList().set("Type", type).set("Inner", inner);
}

/// With a vanishing shift, RSS applied leading block first is the block triangular preconditioner.
Stage triangular(const System& system, const std::string& strategy, const std::string& reason) {
  const bool named = system.shape() != Shape::Single && system.shape() != Shape::General;
  return {method(named ? "Pommel RSS" : "Pommel SS", "Multigrid").set("Schur", strategy), reason,
          multigridCost()};
}

/// The stages that factor K, from the fastest to the safest.
class Factorisations {
 public:
  Factorisations(const System& system, const Diagnosis& diagnosis, bool mustPivot)
      : frontal_(!mustPivot && system.layout().globalSize() > modestSize),
        // These leave pivots that single precision cannot tell from zero.
        single_(
            !diagnosis.singularLeading && !diagnosis.leading.rows.isMassLike() &&
            (diagnosis.constraints == Constraints::General || diagnosis.constraints == Constraints::None)) {}

  double cost(const System& system) const {
    return usesFrontal(system) ? frontalWork(system, separator(system), single_)
                               : mumpsWork(system, separator(system));
  }

  /// A first stage that gives up if its ordering shows more dense work than `limit`. False if MUMPS would
  /// factor.
  bool addBounded(Plan& plan, const System& system, const std::string& reason, double limit) const {
    if (!usesFrontal(system)) return false;
    Plan own;
    addTo(own, system, reason);
    const auto entries = static_cast<double>(system.matrix()->globalEntryCount());
    own.stages.front().settings.set(boundKey, limit / system.comm()->getSize() / entries);
    plan.stages.push_back(own.stages.front());
    // Its own cost prices its renewals.
    plan.stages.back().cost = [*this](const System& now) { return cost(now); };
    // The later stages are priced only if that one has given up, or failed.
    *leastWork_ = 2 * limit;
    return true;
  }

  void addTo(Plan& plan, const System& system, std::string reason) const {
    const auto add = [&](const ParameterList& settings, const std::string& otherwise,
                         const std::function<double(const System&)>& work) {
      plan.stages.push_back({settings, reason.empty() ? otherwise : std::exchange(reason, ""), work, true});
    };
    for (const bool single : {true, false}) {
      if (!usesFrontal(system) || (single && !single_)) continue;
      add(method("Pommel Frontal", "Exact").set("Precision", single ? "Auto" : "Double"),
          "factors in double precision", [single, *this](const System& now) {
            return std::max(*leastWork_, frontalWork(now, separator(now), single));
          });
    }
    const auto mumps = [*this](const System& now) { return mumpsWork(now, separator(now)); };
    add(method("Pommel SS", "Exact"), "factors with a small shift", mumps);
    for (const double shift : {leastShift, vanishingShift}) {
      add(method("Pommel SS", "Exact").set("Equilibrate", true).set("Alpha", shift).set("Pivoting", true),
          shift == leastShift ? "a smaller shift, with pivoting" : "no shift, with pivoting", mumps);
    }
  }

 private:
  double separator(const System& system) const {
    if (!*separator_) *separator_ = separatorOf(system);
    return **separator_;
  }
  /// One rank's work beats MUMPS on a few, whatever the size.
  bool usesFrontal(const System& system) const {
    constexpr int mostRanks = 4;
    return frontal_ && (system.comm()->getSize() <= mostRanks || !hasMumps());
  }

  bool frontal_;
  bool single_;
  std::shared_ptr<double> leastWork_ = std::make_shared<double>();
  /// Found when a cost is first asked for.
  std::shared_ptr<std::optional<double>> separator_ = std::make_shared<std::optional<double>>();
};

/// Convective flow whose augmented block stays as sparse as A on each of its components, as on a staggered
/// grid.
bool suitsLagrangian(const Diagnosis& diagnosis) {
  return diagnosis.constraints == Constraints::Graph && !diagnosis.hasCorner &&
         diagnosis.leading.isConvective() && !diagnosis.leading.hasReaction() && diagnosis.components &&
         diagnosis.components->count > 1;
}

bool suitsAugmentation(const System& system, const Diagnosis& diagnosis) {
  return system.shape() == Shape::Pair && diagnosis.element != Element::Diagonal &&
         !diagnosis.leading.isConvective() &&
         (diagnosis.floats || (diagnosis.constraints == Constraints::Surface && !diagnosis.hasCorner));
}

void addTriangular(Plan& plan, const System& system, const Diagnosis& diagnosis) {
  if (suitsLagrangian(diagnosis)) {
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Lagrangian"),
                           "convection dominates, and augmentation stays sparse", multigridCost()});
  }
  if (suitsAugmentation(system, diagnosis)) {
    // A stronger augmentation would cost multigrid more than it gains.
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Whole").set("Eta", 1.0),
                           "the multipliers hold parts of the mesh, and augmentation lets multigrid see that",
                           multigridCost()});
    if (diagnosis.floats) return;
  }
  const std::string strategy = defaultStrategy(diagnosis);
  const std::string reason =
      strategy == "Product" ? "the leading block is diagonal, so its Schur complement is sparse"
      : strategy == "Matched"
          ? "the constraint is a differential equation, so the Schur complement is nearly a product of two"
      : strategy == "Split"
          ? "multigrid for each part of the leading block, with the sum of their Schur complements"
      : strategy == "Commutator" ? "multigrid, with the commutator for constraints on a small part"
                                 : "multigrid, with a fitted Schur complement";
  plan.stages.push_back(triangular(system, strategy, reason));
}

/// Block triangular methods are the faster on symmetric systems, and multigrid on all of K under convection,
/// or where no Schur complement is known. The user's inner solvers serve only the former.
void addMultigrid(Plan& plan, const System& system, const Diagnosis& diagnosis, bool usesOwnSolvers) {
  const auto monolithic = [](const char* relaxation) {
    return method("Pommel Monolithic", "Multigrid").set("Relaxation", relaxation);
  };
  const Stage whole{monolithic("Incomplete LU"), "multigrid on all of K", multigridCost(monolithicShare)};
  const bool unknownSchur = system.shape() != Shape::Pair && system.shape() != Shape::Single &&
                            !diagnosis.massLikeEnd && diagnosis.element != Element::LowOrder &&
                            system.field(system.fieldCount() - 1).globalSize() > 1;
  // With two components and no stabilisation, the rows are too short for incomplete factors to smooth well.
  const std::vector<Quantity>& quantities = system.field(0).sites()->quantities;
  const bool shortRows = quantities.size() == 1 && quantities[0].width == 2 && !diagnosis.hasCorner;
  const bool wholeFirst =
      usesOwnSolvers && !suitsLagrangian(diagnosis) && !diagnosis.states &&
      ((diagnosis.leading.isConvective() && !shortRows) || diagnosis.singularLeading || unknownSchur ||
       (diagnosis.leading.rows.isMassLike() && diagnosis.hasCorner &&
        diagnosis.constraints == Constraints::General));
  if (wholeFirst) plan.stages.push_back(whole);
  if (!wholeFirst || !diagnosis.singularLeading) addTriangular(plan, system, diagnosis);
  if (!wholeFirst) plan.stages.push_back(whole);
  if (diagnosis.leading.hasReaction() && !diagnosis.leading.isSymmetric()) {
    plan.stages.push_back({monolithic("Incomplete LU").set("Levels", 1),
                           "incomplete LU on the whole matrix suits a short time step",
                           multigridCost(oneLevelShare)});
  }
  plan.stages.push_back(
      {monolithic("Patches"), "multigrid on all of K, with exact solves on patches", patchesCost});
}

void addGauge(Plan& plan, const System& system, const Diagnosis& diagnosis, bool mayFactor) {
  const GlobalOrdinal size = system.layout().globalSize();
  if (!diagnosis.hasEdgeElements() || size <= smallSize) return;
  const bool planar = diagnosis.element == Element::PlanarEdges;
  // In the plane the edges off the tree factor without fill, and a matrix with a mass term has little.
  if (!diagnosis.edgeMass && (planar || (mayFactor && size <= modestSize))) {
    plan.stages.push_back(
        {method("Pommel Gauge", "Multigrid"), "the leading block maps gradients to zero", multigridCost()});
  } else if (!mayFactor || (!planar && size > modestSize)) {
    plan.stages.push_back({method("Pommel Gauge", "Multigrid").set("Edges", "Auxiliary Space"),
                           "the leading block is a curl-curl operator on edge elements", multigridCost()});
  }
}

double riskOf(const System& system, const Diagnosis& diagnosis) {
  const bool generalProgramme = diagnosis.element == Element::Diagonal &&
                                diagnosis.constraints == Constraints::General && !diagnosis.states;
  if (diagnosis.singularLeading || generalProgramme) return greatestRisk;
  // Equal components share one scalar hierarchy.
  if (system.shape() != Shape::General && diagnosis.leading.isSymmetric() &&
      !diagnosis.leading.rows.isMassLike() && diagnosis.constraints == Constraints::General &&
      !system.block(0, 0).is_null() && !system.block(0, 0)->repetition().scalar.is_null())
    return plainRisk;
  // As finite differences and volumes give.
  if (diagnosis.leading.rows.positiveShare == 0 &&
      (diagnosis.leading.isSymmetric() || suitsLagrangian(diagnosis)))
    return plainRisk;
  return !diagnosis.leading.isSymmetric() || diagnosis.indefiniteReaction ||
                 diagnosis.leading.rows.isMassLike() || diagnosis.constraints == Constraints::Surface
             ? highRisk
             : usualRisk;
}

/// The reason to factor at once; empty if multigrid is worth a try.
std::string whyNotMultigrid(const System& system, const Diagnosis& diagnosis, const Factorisations& factors) {
  const GlobalOrdinal size = system.layout().globalSize();
  if (size <= smallSize) return "the system is small";
  const bool plain =
      diagnosis.leading.isSymmetric() && diagnosis.element != Element::General && !diagnosis.singularLeading;
  if (size <= modestSize && !plain) return "the system is small, and no plain diffusion";
  const double atStake = riskOf(system, diagnosis) * multigridWork(system);
  // Without its dense work, which takes a search through the graph to predict.
  const bool mayBeCheaper = frontalWork(system, 0, true) < atStake;
  return mayBeCheaper && factors.cost(system) < atStake ? "the factors should take less time than multigrid"
                                                        : "";
}

/// The stationary iteration and MINRES each accept few methods.
Stage forSpecialIteration(const System& system, Iteration iteration, bool singular) {
  const bool pair = system.shape() == Shape::Pair;
  if (iteration == Iteration::Stationary) {
    const bool relax = pair && !singular && isSymmetric(*system.matrix()->blockOrEmpty(0, 0));
    return {
        method(relax ? "Pommel IGSI" : "Pommel SS", "Exact"), "it converges as a stationary iteration", {}};
  }
  return {method(pair ? (singular ? "Pommel Augmented" : "Pommel IGSI") : "Pommel None", "Auto"),
          "MINRES needs a positive definite preconditioner",
          {}};
}

}  // namespace

bool isSameMethod(const Stage& first, const Stage& second) {
  const auto unbounded = [](ParameterList list) {
    list.remove(boundKey, false);
    return list;
  };
  return unbounded(first.settings) == unbounded(second.settings);
}

bool repeats(const Stage& next, const ParameterList& current) {
  const std::string wanted = wordOr(next.settings, "Precision");
  const std::string present = wordOr(current, "Precision");
  return !wanted.empty() && !present.empty() && (wanted == "Auto" || present == "Double");
}

Plan makePlan(const System& system, const Diagnosis& diagnosis, const Settings& settings,
              const Requests& requests, Iteration iteration) {
  Plan plan;
  const std::string inner = settings.word("Inner");
  const bool labelled = std::any_of(settings.given().begin(), settings.given().end(), [](const auto& item) {
    return item.first.rfind("Inverse Type", 0) == 0;
  });
  const bool mayFactor = inner != "Multigrid" && inner != "MueLu";
  const bool maxwell = system.shape() == Shape::Pair && requests.hasMatrix("Discrete Gradient") &&
                       requests.hasMatrix("Mass Matrix");
  const Factorisations factors(system, diagnosis, inner == "Exact");
  const bool special = iteration == Iteration::Stationary || iteration == Iteration::Minres;
  const std::string against = mayFactor && !labelled && !maxwell && !special && inner != "Exact"
                                  ? whyNotMultigrid(system, diagnosis, factors)
                                  : "";
  if (!special && !labelled && inner != "Exact") addGauge(plan, system, diagnosis, mayFactor && !maxwell);
  if (special) {
    plan.stages.push_back(forSpecialIteration(system, iteration, diagnosis.singularLeading));
    if (inner != "Auto") plan.stages[0].settings.set("Inner", inner);
  } else if (inner == "Exact") {
    factors.addTo(plan, system, "exact inner solves were asked for");
  } else if (!against.empty() &&
             !factors.addBounded(plan, system, against,
                                 costLatitude * riskOf(system, diagnosis) * multigridWork(system))) {
    factors.addTo(plan, system, against);
    plan.reserve = triangular(system, defaultStrategy(diagnosis), "no factorisation could be made");
  } else if (maxwell) {
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Auxiliary Space"),
                           "a discrete gradient was supplied", multigridCost()});
    if (mayFactor) factors.addTo(plan, system, "the last resort");
  } else {
    if (system.shape() == Shape::Pair && requests.hasMatrix("Schur Complement")) {
      plan.stages.push_back(triangular(system, "Supplied", "multigrid, with the supplied Schur complement"));
    } else {
      addMultigrid(plan, system, diagnosis,
                   !labelled && (inner == "Auto" ? defaultMultigrid : inner) != "MueLu");
    }
    if (mayFactor) factors.addTo(plan, system, "the last resort");
  }

  // The user's inner solvers serve every stage but the last resort.
  for (Stage& stage : plan.stages) {
    if (settings.has("Smoother")) stage.settings.set("Smoother", settings.word("Smoother"));
    if (inner == "Auto" && stage.settings.get<std::string>("Inner") == "Multigrid")
      stage.settings.set("Inner", defaultMultigrid);
    if (&stage != &plan.stages.front() && stage.settings.get<std::string>("Inner") == "Exact") continue;
    if (stage.settings.get<std::string>("Type") == "Pommel Monolithic") continue;
    if (inner == "MueLu") stage.settings.set("Inner", inner);
    for (const auto& [key, value] : settings.given()) {
      if (key.rfind("Inverse Type", 0) == 0) setValue(stage.settings, key, value);
    }
  }
  return plan;
}

}  // namespace Pommel
