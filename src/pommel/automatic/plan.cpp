#include "pommel/automatic/plan.hpp"

#include "pommel/algebra/symmetry.hpp"
#include "pommel/estimate/probes.hpp"
#include "pommel/gauge/gradient.hpp"
#include "pommel/multigrid/components.hpp"
#include "pommel/schur/schur.hpp"

namespace Pommel {
namespace {

/// A factorisation of this size takes milliseconds, less than a failed try would.
constexpr int smallSize = 1000;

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

/// Whether each unknown of the leading field enters about two constraints, as a flux or an edge does.
bool hasGraphConstraints(const System& system) {
  if (system.shape() != Shape::Pair || system.block(0, 1).is_null()) return system.fieldCount() == 1;
  const Rows& rows = system.block(0, 1)->entries();
  GlobalOrdinal others = 0;
  // One more constraint on all unknowns, such as a fixed mean, does no harm.
  for (int i = 0; i < rows.count(); ++i) others += rows.length(i) > 3 ? 1 : 0;
  return 20 * countAll(system.comm(), others) <= system.field(0).globalSize();
}

void addFactored(Plan& plan, const std::string& reason) {
  plan.stages.push_back({method("Pommel SS", "Exact"), reason, factorisationCost});
  plan.stages.push_back(
      {method("Pommel SS", "Exact").set("Equilibrate", true).set("Alpha", 1e-13).set("Pivoting", true),
       "a smaller shift, with pivoting", fixedCost(10)});
}

/// Convective flow whose augmented block stays as sparse as A on each of its components, as on a staggered
/// grid.
std::optional<Stage> lagrangian(const System& system) {
  const MatrixPtr& leading = system.block(0, 0);
  if (system.shape() != Shape::Pair || leading.is_null() || !system.block(1, 1).is_null()) return {};
  const RowSample sample = sampleRows(*leading);
  if (sample.reaction >= 1e-10 || sample.skewness < 1e-10 || !hasGraphConstraints(system)) return {};
  const double reynolds = reynoldsNumber(*leading);
  if (reynolds <= convectionMatters) return {};
  Components components = findComponents(*leading);
  if (components.count == 1) return {};
  return Stage{method("Pommel Augmented", "Multigrid").set("Form", "Lagrangian"),
               "convection dominates, and augmentation stays sparse",
               fixedCost(150),
               {{"Reynolds number", reynolds}, {"components", std::move(components)}}};
}

void addMultigrid(Plan& plan, const System& system) {
  if (std::optional<Stage> stage = lagrangian(system)) {
    plan.stages.push_back(std::move(*stage));
    plan.stages.push_back(triangular(system, "Fitted", "multigrid, with a fitted Schur complement"));
    return;
  }
  const std::string strategy = defaultStrategy(system);
  const std::string reason =
      strategy == "Product"      ? "the leading block is diagonal, so its Schur complement is sparse"
      : strategy == "Commutator" ? "multigrid, with the commutator for constraints on a small part"
                                 : "multigrid, with a fitted Schur complement";
  plan.stages.push_back(triangular(system, strategy, reason));
  if (strategy == "Fitted" && system.fieldCount() > 1) {
    plan.stages.push_back(
        triangular(system, "Commutator", "the commutator suits more operators than the fit"));
  }
}

/// The reason to factor at once; empty if multigrid is worth a try.
std::string whyNotMultigrid(const System& system, bool singular) {
  const GlobalOrdinal size = system.layout().globalSize();
  if (size <= smallSize) return "the system is small";
  if (singular) return "scalar multigrid does not suit a singular leading block";
  const RowSample sample = sampleRows(*system.block(0, 0));
  if (defaultStrategy(system) == "Product" && !hasGraphConstraints(system)) {
    return "the leading block is diagonal, and its Schur complement is no Laplacian";
  }
  const bool plain = sample.skewness < 1e-10 && sample.positiveShare < 0.2;
  return size <= 5000 && !plain ? "the system is small, and no plain diffusion" : "";
}

/// In the plane an edge meets at most six others, and in space a dozen or more.
bool isPlanar(const Matrix& curlCurl) {
  return curlCurl.globalEntryCount() <= 8 * curlCurl.rows().globalSize();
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
  const bool gradients = hasLocalNullVectors(*system.matrix());
  const bool singular = gradients || leading.is_null() || hasLargeNullSpace(*leading);
  if (!leading.is_null()) {
    const bool symmetric = sampleRows(*leading).skewness < 1e-10;
    plan.findings.push_back(text("the leading block looks ", symmetric ? "symmetric" : "nonsymmetric",
                                 singular ? " and singular, or nearly so" : ""));
  }

  const std::string inner = settings.word("Inner");
  const bool labelled = std::any_of(settings.given().begin(), settings.given().end(), [](const auto& item) {
    return item.first.rfind("Inverse Type", 0) == 0;
  });
  const bool mayFactor = inner != "Multigrid";
  const bool maxwell = system.shape() == Shape::Pair && requests.hasMatrix("Discrete Gradient");
  const std::string against = mayFactor && !labelled && !maxwell ? whyNotMultigrid(system, singular) : "";
  const bool special = iteration == Iteration::Stationary || iteration == Iteration::Minres;
  // In three dimensions gauging factors the edges, so it gives way to multigrid where that is possible.
  if (gradients && !special && !labelled && inner != "Exact" && system.layout().globalSize() > smallSize &&
      (isPlanar(*leading) || (mayFactor && !maxwell))) {
    plan.stages.push_back(
        {method("Pommel Gauge", "Multigrid"), "the leading block maps gradients to zero", {}});
  }
  if (special) {
    plan.stages.push_back(forSpecialIteration(system, iteration, singular));
    if (inner != "Auto") plan.stages[0].settings.set("Inner", inner);
  } else if (inner == "Exact") {
    addFactored(plan, "exact inner solves were asked for");
  } else if (!against.empty()) {
    addFactored(plan, against);
    plan.reserve = triangular(system, defaultStrategy(system), "no factorisation could be made");
  } else if (maxwell) {
    plan.stages.push_back({method("Pommel Augmented", "Multigrid").set("Form", "Auxiliary Space"),
                           "a discrete gradient was supplied", fixedCost(50)});
    if (mayFactor) addFactored(plan, "the last resort");
  } else {
    if (system.shape() == Shape::Pair && requests.hasMatrix("Schur Complement")) {
      plan.stages.push_back(triangular(system, "Supplied", "multigrid, with the supplied Schur complement"));
    } else {
      addMultigrid(plan, system);
    }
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
