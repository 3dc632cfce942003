#include "pommel/automatic/plan.hpp"

#include "pommel/algebra/symmetry.hpp"
#include "pommel/estimate/probes.hpp"
#include "pommel/schur/schur.hpp"

namespace Pommel {
namespace {

std::function<double(const System&)> fixedCost(double iterations) {
  return [iterations](const System&) { return iterations; };
}

ParameterList method(const std::string& type, const std::string& inner) {
  return ParameterList().set("Type", type).set("Inner", inner);
}

/// With a vanishing shift, RSS applied leading block first is the block triangular preconditioner.
Stage triangular(const System& system, const std::string& strategy, const std::string& reason) {
  const bool named = system.shape() != Shape::Single && system.shape() != Shape::General;
  return {method(named ? "Pommel RSS" : "Pommel SS", "Multigrid").set("Schur", strategy), reason,
          fixedCost(150)};
}

void addFactored(Plan& plan, const std::string& reason) {
  plan.stages.push_back({method("Pommel SS", "Exact"), reason, factorisationCost});
  plan.stages.push_back(
      {method("Pommel SS", "Exact").set("Equilibrate", true).set("Alpha", 1e-13).set("Pivoting", true),
       "a smaller shift, with pivoting", fixedCost(10)});
}

void addMultigrid(Plan& plan, const System& system) {
  const std::string strategy = defaultStrategy(system);
  const std::string reason =
      strategy == "Product"      ? "the leading block is diagonal, so its Schur complement is sparse"
      : strategy == "Commutator" ? "multigrid, with the commutator since convection dominates"
                                 : "multigrid, with a fitted Schur complement";
  plan.stages.push_back(triangular(system, strategy, reason));
  if (strategy == "Fitted" && system.fieldCount() > 1) {
    plan.stages.push_back(
        triangular(system, "Commutator", "the commutator suits more operators than the fit"));
  }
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

Plan makePlan(const System& system, const Settings& settings, const Requests& requests, Iteration iteration) {
  Plan plan;
  const MatrixPtr& leading = system.block(0, 0);
  const bool singular = leading.is_null() || hasLargeNullSpace(*leading);
  if (!leading.is_null()) {
    const bool symmetric = sampleRows(*leading).skewness < 1e-10;
    plan.findings.push_back(text("the leading block looks ", symmetric ? "symmetric" : "nonsymmetric",
                                 singular ? " and singular, or nearly so" : ""));
  }

  // Below this size a factorisation takes a few milliseconds.
  constexpr GlobalOrdinal small = 2000;
  const std::string inner = settings.word("Inner");
  const bool labelled = std::any_of(settings.given().begin(), settings.given().end(), [](const auto& item) {
    return item.first.rfind("Inverse Type", 0) == 0;
  });
  const bool mayFactor = inner != "Multigrid";
  const bool maxwell = system.shape() == Shape::Pair && requests.hasMatrix("Discrete Gradient");
  if (iteration == Iteration::Stationary || iteration == Iteration::Minres) {
    plan.stages.push_back(forSpecialIteration(system, iteration, singular));
    if (inner != "Auto") plan.stages[0].settings.set("Inner", inner);
  } else if (inner == "Exact") {
    addFactored(plan, "exact inner solves were asked for");
  } else if (mayFactor && !labelled && system.layout().globalSize() <= small) {
    addFactored(plan, "the system is small");
  } else if (maxwell) {
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Auxiliary Space"),
                           "a discrete gradient was supplied",
                           {}});
    if (mayFactor) addFactored(plan, "the last resort");
  } else if (mayFactor && singular) {
    addFactored(plan, "scalar multigrid does not suit a singular leading block");
  } else {
    addMultigrid(plan, system);
    if (mayFactor) addFactored(plan, "the last resort");
  }

  // The user's inner solvers serve every stage but the last resort.
  for (Stage& stage : plan.stages) {
    if (&stage != &plan.stages.front() && stage.settings.get<std::string>("Inner") == "Exact") continue;
    for (const auto& [key, value] : settings.given()) {
      if (key.rfind("Inverse Type", 0) == 0) setValue(stage.settings, key, value);
    }
  }
  return plan;
}

}  // namespace Pommel
