#include "pommel/automatic/plan.hpp"

#include "pommel/direct/cost_model.hpp"
#include "pommel/schur/schur.hpp"
#include "pommel/sparse/symmetry.hpp"

namespace Pommel {
namespace {

using Constraints = Diagnosis::Constraints;
using Element = Diagnosis::Element;

/// A factorisation of this size takes milliseconds, less than a failed try would.
constexpr int smallSize = 1000;
/// Up to this size multigrid beats a factorisation only on the plainest diffusion.
constexpr int modestSize = 5000;
/// What a stage costs, in iterations of the one before. Multigrid needs a set-up, and is tried only where the
/// first choice was slow. The auxiliary space method is surer, and a step with incomplete LU cheaper. A
/// second factorisation is counted in solves with the first.
constexpr double multigridCost = 150;
constexpr double auxiliarySpaceCost = 50;
constexpr double incompleteCost = 100;
constexpr double refactorisationCost = 10;
/// With pivoting, a shift just above rounding is enough to let a singular matrix through.
constexpr double leastShift = 1e-13;
/// For a regular matrix with eigenvalues below even that. A shift must be positive.
constexpr double vanishingShift = 1e-30;

std::function<double(const System&)> fixedCost(double iterations) {
  return [iterations](const System&) { return iterations; };
}

/// What a sparse factorisation of the whole system would cost, in iterations with multigrid.
double factorisationCost(const System& system) {
  return factorisationTime(*joinBlocks(*system.matrix())) /
         iterationTime(system.layout(), system.matrix()->globalEntryCount());
}

ParameterList method(const std::string& type, const std::string& inner) {
  return ParameterList().set("Type", type).set("Inner", inner);
}

/// With a vanishing shift, RSS applied leading block first is the block triangular preconditioner.
Stage triangular(const System& system, const std::string& strategy, const std::string& reason) {
  const bool named = system.shape() != Shape::Single && system.shape() != Shape::General;
  return {method(named ? "Pommel RSS" : "Pommel SS", "Multigrid").set("Schur", strategy), reason,
          fixedCost(multigridCost)};
}

void addFactored(Plan& plan, const std::string& reason) {
  plan.stages.push_back({method("Pommel SS", "Exact"), reason, factorisationCost, true});
  plan.stages.push_back(
      {method("Pommel SS", "Exact").set("Equilibrate", true).set("Alpha", leastShift).set("Pivoting", true),
       "a smaller shift, with pivoting", fixedCost(refactorisationCost), true});
  plan.stages.push_back({method("Pommel SS", "Exact")
                             .set("Equilibrate", true)
                             .set("Alpha", vanishingShift)
                             .set("Pivoting", true),
                         "no shift, with pivoting", fixedCost(refactorisationCost), true});
}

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
         (diagnosis.floats ||
          (diagnosis.constraints == Constraints::Surface && !diagnosis.hasCorner));
}

/// A time step in which the mass term holds each unknown near its own row, the pressure included.
bool suitsIncompleteFactors(const System& system, const Diagnosis& diagnosis) {
  const int last = system.fieldCount() - 1;
  return diagnosis.leading.hasReaction() && !diagnosis.leading.isSymmetric() &&
         !diagnosis.indefiniteReaction && !system.block(last, last).is_null();
}

void addMultigrid(Plan& plan, const System& system, const Diagnosis& diagnosis, bool mayUseIfpack2) {
  if (suitsLagrangian(diagnosis)) {
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Lagrangian"),
                           "convection dominates, and augmentation stays sparse", fixedCost(multigridCost)});
    plan.stages.push_back(triangular(system, "Fitted", "multigrid, with a fitted Schur complement"));
    return;
  }
  if (suitsAugmentation(system, diagnosis)) {
    // A stronger augmentation would cost multigrid more than it gains.
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Whole").set("Eta", 1.0),
                           "the multipliers hold parts of the mesh, and augmentation lets multigrid see that",
                           fixedCost(multigridCost)});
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
  if (mayUseIfpack2 && suitsIncompleteFactors(system, diagnosis)) {
    plan.stages.push_back(
        {method("Pommel SS", "Exact").set("Alpha", vanishingShift).set("Inverse Type", "Ifpack2"),
         "incomplete LU on the whole matrix suits a short time step", fixedCost(incompleteCost)});
  } else if (strategy == "Fitted" && system.fieldCount() > 1) {
    plan.stages.push_back(
        triangular(system, "Commutator", "the commutator suits more operators than the fit"));
  }
}

void addGauge(Plan& plan, const System& system, const Diagnosis& diagnosis, bool mayFactor) {
  const GlobalOrdinal size = system.layout().globalSize();
  if (!diagnosis.hasEdgeElements() || size <= smallSize) return;
  const bool planar = diagnosis.element == Element::PlanarEdges;
  // In the plane the edges off the tree factor without fill, and a matrix with a mass term has little.
  if (!diagnosis.edgeMass && (planar || (mayFactor && size <= modestSize))) {
    plan.stages.push_back(
        {method("Pommel Gauge", "Multigrid"), "the leading block maps gradients to zero", {}});
  } else if (!mayFactor || (!planar && size > modestSize)) {
    plan.stages.push_back({method("Pommel Gauge", "Multigrid").set("Edges", "Auxiliary Space"),
                           "the leading block is a curl-curl operator on edge elements",
                           {}});
  }
}

/// Finite elements take a hundred iterations or more with Newton's term, or in a steady flow this fast.
bool isHardConvection(const Diagnosis& diagnosis) {
  constexpr double fastFlow = 200;
  if (!diagnosis.leading.isConvective() || diagnosis.constraints != Constraints::General) return false;
  return diagnosis.indefiniteReaction ||
         (diagnosis.leading.reynolds > fastFlow && !diagnosis.leading.hasReaction());
}

/// The reason to factor at once; empty if multigrid is worth a try.
std::string whyNotMultigrid(const System& system, const Diagnosis& diagnosis) {
  const GlobalOrdinal size = system.layout().globalSize();
  if (size <= smallSize) return "the system is small";
  if (diagnosis.singularLeading) return "scalar multigrid does not suit a singular leading block";
  if (diagnosis.element == Element::Diagonal && diagnosis.constraints == Constraints::General &&
      !diagnosis.states) {
    return "the leading block is diagonal, and its Schur complement is no Laplacian";
  }
  if (isHardConvection(diagnosis) && factorisationCost(system) < multigridCost)
    return "convection would make multigrid slow, and the factors are cheap";
  const bool plain = diagnosis.leading.isSymmetric() && diagnosis.element != Element::General;
  return size <= modestSize && !plain ? "the system is small, and no plain diffusion" : "";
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
  const std::string against = mayFactor && !labelled && !maxwell ? whyNotMultigrid(system, diagnosis) : "";
  const bool special = iteration == Iteration::Stationary || iteration == Iteration::Minres;
  if (!special && !labelled && inner != "Exact") addGauge(plan, system, diagnosis, mayFactor && !maxwell);
  if (special) {
    plan.stages.push_back(forSpecialIteration(system, iteration, diagnosis.singularLeading));
    if (inner != "Auto") plan.stages[0].settings.set("Inner", inner);
  } else if (inner == "Exact") {
    addFactored(plan, "exact inner solves were asked for");
  } else if (!against.empty()) {
    addFactored(plan, against);
    plan.reserve = triangular(system, defaultStrategy(diagnosis), "no factorisation could be made");
  } else if (maxwell) {
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Auxiliary Space"),
                           "a discrete gradient was supplied", fixedCost(auxiliarySpaceCost)});
    if (mayFactor) addFactored(plan, "the last resort");
  } else {
    if (system.shape() == Shape::Pair && requests.hasMatrix("Schur Complement")) {
      plan.stages.push_back(triangular(system, "Supplied", "multigrid, with the supplied Schur complement"));
    } else {
      addMultigrid(plan, system, diagnosis, inner != "Multigrid");
    }
    if (mayFactor) addFactored(plan, "the last resort");
  }

  // The user's inner solvers serve every stage but the last resort.
  for (Stage& stage : plan.stages) {
    if (settings.has("Smoother")) stage.settings.set("Smoother", settings.word("Smoother"));
    if (inner == "Auto" && stage.settings.get<std::string>("Inner") == "Multigrid")
      stage.settings.set("Inner", defaultMultigrid);
    if (&stage != &plan.stages.front() && stage.settings.get<std::string>("Inner") == "Exact") continue;
    if (inner == "MueLu") stage.settings.set("Inner", inner);
    for (const auto& [key, value] : settings.given()) {
      if (key.rfind("Inverse Type", 0) == 0) setValue(stage.settings, key, value);
    }
  }
  return plan;
}

}  // namespace Pommel
