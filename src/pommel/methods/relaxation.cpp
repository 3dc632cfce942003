// Relaxation: P = [α·A 0; −β·B γ·Q].
//
//     igsi      α, β, γ free
//     gsi       γ = α
//     sor-like  α = γ = 1/ω, β = 1
//     gaor      α = γ = 1/ω, β = r/ω
//     gsor      α = 1/ω, β = 1, γ = 1/τ
//     uzawa     α = β = 1, γ = 1/τ
#include <cmath>

#include "pommel/elimination/block_solve.hpp"
#include "pommel/estimate/relaxation_theory.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/schur/weight.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

using Numbers = std::vector<double>;

struct Variant {
  Keys keys;
  /// From the keys' values to α, β, γ.
  Relaxation (*expand)(const Numbers&);
  /// The keys' values that come nearest to given α, β, γ.
  Numbers (*nearest)(const Relaxation&);
};

/// Minimises the spectral radius over the `free` values, by ever finer grids in their logarithms.
Numbers minimiseRadius(const Variant& variant, Numbers best, const std::vector<std::size_t>& free,
                       const Extremes& mu) {
  constexpr int reach = 6;
  constexpr int side = 2 * reach + 1;
  const auto points = static_cast<int>(std::pow(side, free.size()));
  double least = spectralRadius(variant.expand(best), mu);
  for (int round = 0; round < 40; ++round) {
    const double step = 2 * std::pow(0.75, round);
    const Numbers centre = best;
    for (int point = 0; point < points; ++point) {
      Numbers candidate = centre;
      int digits = point;
      for (const std::size_t k : free) {
        candidate[k] *= std::exp(step * (digits % side - reach));
        digits /= side;
      }
      const double radius = spectralRadius(variant.expand(candidate), mu);
      if (radius >= least - 1e-7) continue;
      least = radius;
      best = candidate;
    }
  }
  return best;
}

/// The range of the eigenvalues of Q⁻¹·S.
Extremes estimateMu(Context& context, const SchurProblem& problem, const OperatorPtr& weightInverse) {
  const Numbers& ends = context.remember("mu", [&] {
    const int steps = context.stationary() ? 40 : 8;
    Extremes mu =
        extremeModuli(*withoutConstant(context, problem, weightInverse * schurOperator(problem)), steps);
    // Ritz values lie inside the spectrum, and too small a μmax is the error that diverges.
    if (problem.layout.globalSize() > steps) mu.greatest *= 1.02;
    return Numbers{mu.least, mu.greatest};
  });
  return {ends[0], ends[1]};
}

Numbers estimate(Context& context, const Variant& variant, bool weightIsScaled,
                 const std::function<Extremes()>& mu) {
  // For a Krylov method the block triangular matrix is best. MINRES needs the block diagonal one.
  const double beta = context.iteration() == Iteration::Minres ? 0 : 1;
  Numbers values =
      variant.nearest(context.stationary() ? optimalRelaxation(mu())
                                           : Relaxation{1, beta, weightIsScaled ? 1 : mu().geometricMean()});
  std::vector<std::size_t> free;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (context.settings().has(variant.keys[k].name)) {
      values[k] = context.settings().get<double>(variant.keys[k].name);
    } else {
      free.push_back(k);
    }
  }
  return context.stationary() && free.size() < 3 ? minimiseRadius(variant, values, free, mu()) : values;
}

OperatorPtr buildRelaxation(Context& context, const Variant& variant) {
  const BlockMatrixPtr& k = context.system().matrix();
  const OperatorPtr leadingInverse = context.invert("leading", k->blockOrEmpty(0, 0), 0);
  const SchurProblem problem = schurProblem("weight", *k, leadingInverse);
  const Weight weight(context, problem,
                      context.choose("Weight", [&] { return defaultStrategy(context.diagnosis()); }));
  const OperatorPtr weightInverse = weight.inverse();
  const auto mu = [&] { return estimateMu(context, problem, weightInverse); };
  const bool weightIsScaled = !hasMatrix(weight.kind()) && !context.settings().has("Weight Scale");

  Numbers values;
  bool anyGiven = false;
  for (const Key& key : variant.keys) {
    anyGiven = anyGiven || context.settings().has(key.name);
    values.push_back(context.choose(
        key.name, [&] { return estimate(context, variant, weightIsScaled, mu)[values.size()]; }));
  }
  const Relaxation p = variant.expand(values);
  if (anyGiven && !converges(p, mu().greatest)) {
    context.warn(text("the parameters are outside the convergence region of the stationary iteration",
                      context.stationary() ? "" : " (a Krylov method may converge all the same)", ": ",
                      describeRegion(p, mu().greatest)));
  }
  const Blocks lower{{{}, {}}, {p.beta != 0 ? scaled(p.beta, k->block(1, 0)) : MatrixPtr(), {}}};
  return blockTriangularInverse(
      make<BlockMatrix>(k->fields(), lower),
      {{{0, 0}, (1 / p.alpha) * leadingInverse}, {{1, 1}, (1 / p.gamma) * weightInverse}});
}

Method method(const std::string& name, const std::string& type, const std::string& summary,
              const Variant& variant) {
  return {name, type, summary, {Shape::Pair}, variant.keys + weightKeys(), [variant](Context& context) {
            return buildRelaxation(context, variant);
          }};
}

}  // namespace

std::vector<Method> relaxationMethods() {
  const Key alpha = Key::real("Alpha", Range::positive(), "The factor on A.");
  const Key beta = Key::real("Beta", Range::any(), "The factor on -B.");
  const Key gamma = Key::real("Gamma", Range::nonzero(), "The factor on Q.");
  const Key omega = Key::real("Omega", Range::positive(), "The relaxation parameter.");
  const Key tau = Key::real("Tau", Range::positive(), "The step length for the multipliers.");
  const Key r = Key::real("Tau", Range::any(), "The acceleration parameter r.");
  // clang-format off
  return {
      method("igsi", "Pommel IGSI", "Improved generalised stationary iteration", {{alpha, beta, gamma},
             [](const Numbers& v) { return Relaxation{v[0], v[1], v[2]}; },
             [](const Relaxation& p) { return Numbers{p.alpha, p.beta, p.gamma}; }}),
      method("gsi", "Pommel GSI", "Generalised stationary iteration", {{alpha, beta},
             [](const Numbers& v) { return Relaxation{v[0], v[1], v[0]}; },
             [](const Relaxation& p) { return Numbers{p.alpha, p.beta}; }}),
      method("sor-like", "Pommel SOR-Like", "The SOR-like method", {{omega},
             [](const Numbers& v) { return Relaxation{1 / v[0], 1, 1 / v[0]}; },
             [](const Relaxation& p) { return Numbers{1 / p.alpha}; }}),
      method("gaor", "Pommel GAOR", "Generalised accelerated over-relaxation", {{omega, r},
             [](const Numbers& v) { return Relaxation{1 / v[0], v[1] / v[0], 1 / v[0]}; },
             [](const Relaxation& p) { return Numbers{1 / p.alpha, p.beta / p.alpha}; }}),
      method("gsor", "Pommel GSOR", "Generalised successive over-relaxation", {{omega, tau},
             [](const Numbers& v) { return Relaxation{1 / v[0], 1, 1 / v[1]}; },
             [](const Relaxation& p) { return Numbers{1 / p.alpha, 1 / p.gamma}; }}),
      method("uzawa", "Pommel Uzawa", "The preconditioned Uzawa method", {{tau},
             [](const Numbers& v) { return Relaxation{1, 1, 1 / v[0]}; },
             [](const Relaxation& p) { return Numbers{1 / p.gamma}; }})};
  // clang-format on
}

}  // namespace Pommel
