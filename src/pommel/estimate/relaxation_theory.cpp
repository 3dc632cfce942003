#include "pommel/estimate/relaxation_theory.hpp"

#include "pommel/base/error.hpp"

namespace Pommel {
namespace {

double lowestBeta(const Relaxation& p, double mu) { return 1 - p.gamma / mu; }
double highestBeta(const Relaxation& p, double mu) { return 0.5 + p.gamma * (2 * p.alpha - 1) / mu; }

}  // namespace

double spectralRadius(const Relaxation& parameters, const Extremes& mu) {
  const auto [alpha, beta, gamma] = parameters;
  double radius = std::abs(1 - 1 / alpha);
  // The coefficients are linear in μ and the stability region is convex, so the ends decide.
  for (const double value : {mu.least, mu.greatest}) {
    const double half = (gamma - 2 * alpha * gamma + beta * value) / (2 * alpha * gamma);
    const double constant = (gamma * (alpha - 1) + (1 - beta) * value) / (alpha * gamma);
    const double discriminant = half * half - constant;
    radius =
        std::max(radius, discriminant < 0 ? std::sqrt(constant) : std::abs(half) + std::sqrt(discriminant));
  }
  return radius;
}

bool converges(const Relaxation& parameters, double greatestMu) {
  return parameters.gamma > 0 && parameters.alpha > 0.5 &&
         parameters.beta > lowestBeta(parameters, greatestMu) &&
         parameters.beta < highestBeta(parameters, greatestMu);
}

std::string describeRegion(const Relaxation& parameters, double greatestMu) {
  return text("gamma > 0, alpha > 1/2 and 1 - gamma/mu < beta < 1/2 + gamma*(2*alpha - 1)/mu; with mu = ",
              greatestMu, ", alpha = ", parameters.alpha, " and gamma = ", parameters.gamma, " that is ",
              lowestBeta(parameters, greatestMu), " < beta < ", highestBeta(parameters, greatestMu),
              ", and beta = ", parameters.beta);
}

Relaxation optimalRelaxation(const Extremes& mu) {
  const double gamma = mu.geometricMean();
  return {std::pow(std::sqrt(mu.least) + std::sqrt(mu.greatest), 2) / (4 * gamma), 1, gamma};
}

}  // namespace Pommel
