#pragma once

#include <functional>

#include "pommel/structure/system.hpp"

namespace Pommel {

/// How many more steps reach `target`, at the rate of the later half of a history of residuals.
double stepsToReach(const std::vector<double>& history, double target);

/// Collective. The iterations that eight digits would take, predicted from some Arnoldi steps.
/// Little work goes into a number above `toBeat`.
double predictedIterations(const System& system, const Operator& inverse, bool stationary, double toBeat);

/// The positive number that minimises `cost`: a scan over every second decade from `lowest` to `highest`,
/// then a refinement around the best.
double minimiseOverDecades(double lowest, double highest, const std::function<double(double)>& cost);

}  // namespace Pommel
