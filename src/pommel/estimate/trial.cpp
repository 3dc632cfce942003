#include "pommel/estimate/trial.hpp"

#include <cmath>

#include "pommel/estimate/spectrum.hpp"
#include "pommel/krylov/krylov.hpp"

namespace Pommel {
namespace {

constexpr double eightDigits = 1e-8;
constexpr double never = 1e12;

/// From the Ritz values of a power of the iteration matrix.
double iterationsFromPower(const System& system, const Operator& inverse, int power) {
  const Vector image = makeVector(system.layout());
  const Vector correction = makeVector(system.layout());
  const auto errorPropagation = [&](const ConstVector& x, const Vector& y) {
    assign(y, 1, x);
    for (int step = 0; step < power; ++step) {
      system.matrix()->act(y, image);
      inverse.act(image, correction);
      combine(y, 1, y, -1, correction);
    }
    system.nullSpace().removeFrom(y);
  };
  const Eigenvalues values = ritzValues(system.layout(), errorPropagation, 40);
  const double radius = values.empty() ? 0 : extremeModuli(values).greatest;
  return radius < 1 ? power * std::log(eightDigits) / std::log(radius)
                    : never * std::pow(radius, 1.0 / power);
}

double stationaryIterations(const System& system, const Operator& inverse, double toBeat) {
  const double first = iterationsFromPower(system, inverse, 1);
  // A slow iteration's eigenvalues crowd the unit circle, and Arnoldi's method misses the slowest. A power
  // damps the others.
  const auto power = static_cast<int>(std::min(first / 80, 25.0));
  return power < 2 || first >= std::min(toBeat, never) ? first : iterationsFromPower(system, inverse, power);
}

}  // namespace

double stepsToReach(const std::vector<double>& history, double target) {
  const std::size_t span = history.size() / 2;
  if (span == 0) return never;
  const double perStep =
      std::log(history.back() / history[history.size() - 1 - span]) / static_cast<double>(span);
  return perStep < 0 ? std::min(never, std::log(target / history.back()) / perStep) : never;
}

double predictedIterations(const System& system, const Operator& inverse, bool stationary, double toBeat) {
  if (stationary) return stationaryIterations(system, inverse, toBeat);
  // The solution has a smooth and a rough part, as real ones do.
  const Vector x = randomVector(system.layout(), 9);
  const Vector b = makeVector(system.layout());
  fill(b, 1);
  combine(x, 0.01, x, 1, b);
  system.matrix()->act(x, b);
  fill(x, 0);
  std::vector<double> history{1};
  KrylovOptions options;
  options.maximumIterations = static_cast<int>(std::min<double>(options.restart, toBeat + 2));
  options.proceed = [&](int, double residual) {
    history.push_back(residual);
    return true;
  };
  Workspace workspace(system.layout());
  const KrylovResult result = iterate(*system.matrix(), inverse, b, x, options, workspace);
  history.back() = std::max(result.residual, 1e-300);
  // Past the target the excess counts as a fraction of a step, which breaks ties.
  return result.iterations + std::max(stepsToReach(history, eightDigits), -1.0);
}

double minimiseOverDecades(double lowest, double highest, const std::function<double(double)>& cost) {
  double best = highest;
  double least = HUGE_VAL;
  const auto consider = [&](double candidate) {
    const double value = cost(candidate);
    if (!(value < least)) return;
    least = value;
    best = candidate;
  };
  const auto decades = static_cast<int>(std::ceil(std::log10(highest / lowest)));
  for (int decade = 0; decade < decades + 2; decade += 2) consider(highest * std::pow(10, -decade));
  for (const double factor : {10.0, std::pow(10, 0.5), std::pow(10, 0.25), std::pow(10, 0.125)}) {
    const double centre = best;
    consider(centre * factor);
    if (best == centre) consider(centre / factor);
  }
  return best;
}

}  // namespace Pommel
