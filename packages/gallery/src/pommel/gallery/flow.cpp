#include "pommel/gallery/flow.hpp"

#include <cmath>

namespace Pommel::Gallery {
namespace {

constexpr std::array<Point, 4> inclusionCentres{
    {{0.25, 0.72, 0.30}, {0.68, 0.76, 0.65}, {0.36, 0.32, 0.70}, {0.76, 0.35, 0.35}}};
constexpr double coreRadius = 0.07;
constexpr double outerRadius = 0.15;

/// 1 in the core of an inclusion and 0 outside it, with two continuous derivatives.
double inclusionShare(const Point& x, int dimension) {
  for (const Point& centre : inclusionCentres) {
    double square = 0;
    for (int axis = 0; axis < dimension; ++axis)
      square += (x[axis] - centre[axis]) * (x[axis] - centre[axis]);
    if (square >= outerRadius * outerRadius) continue;
    const double t = (outerRadius - std::sqrt(square)) / (outerRadius - coreRadius);
    return t >= 1 ? 1 : t * t * t * (10 - 15 * t + 6 * t * t);
  }
  return 0;
}

/// A derivative of s(x) = (1 − cos 2πx) / 2π.
double bubble(int derivative, double x) {
  constexpr double frequency = 2 * M_PI;
  const double constant = derivative == 0 ? 1 : 0;
  return (constant - std::cos(frequency * x + derivative * M_PI / 2)) * std::pow(frequency, derivative - 1);
}

/// A derivative of the manufactured velocity. Component c is a weight times s along axis c times s' along
/// the others. The weights sum to zero, and so does the divergence.
double velocityDerivative(int component, const Index& orders, const Point& x, int dimension) {
  double value = component == 0 ? dimension - 1 : -1;
  for (int axis = 0; axis < dimension; ++axis)
    value *= bubble(orders[axis] + (axis == component ? 0 : 1), x[axis]);
  return value;
}

/// A derivative, of order at most 1 along each axis, of the manufactured pressure.
double pressureDerivative(const Index& orders, const Point& x, int dimension) {
  double value = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    value *= orders[axis] == 0 ? std::cos(M_PI * x[axis]) : -M_PI * std::sin(M_PI * x[axis]);
  }
  return value;
}

double viscositySlope(const Flow& flow, int axis, const Point& x) {
  constexpr double step = 1e-6;
  Point ahead = x;
  Point behind = x;
  ahead[axis] += step;
  behind[axis] -= step;
  return (flow.viscosityAt(ahead) - flow.viscosityAt(behind)) / (2 * step);
}

}  // namespace

double windFactor(int component, int axis, double x) {
  const double centred = 2 * x - 1;
  if (axis == component || axis == 2) return 1 - centred * centred;
  return component == 0 ? 2 * centred : -2 * centred;
}

double Flow::viscosityAt(const Point& x) const {
  const double share = contrast == 1 ? 0 : inclusionShare(x, dimension);
  return share == 0 ? viscosity : viscosity * std::pow(contrast, share);
}

double Flow::wind(int component, const Point& x) const {
  if (!windy || component >= windComponents) return 0;
  double value = 1;
  for (int axis = 0; axis < dimension; ++axis) value *= windFactor(component, axis, x[axis]);
  return value;
}

double Flow::force(int component, const Point& x) const {
  if (drive == Drive::lid) return 0;
  if (drive == Drive::buoyancy) return component == verticalAxis ? -inclusionShare(x, dimension) : 0;
  double value =
      reaction * solution(component, x) + pressureDerivative(stepped({}, component, 1), x, dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    const double slope = velocityDerivative(component, stepped({}, axis, 1), x, dimension);
    const double curvature = velocityDerivative(component, stepped({}, axis, 2), x, dimension);
    value += (wind(axis, x) - viscositySlope(*this, axis, x)) * slope - viscosityAt(x) * curvature;
  }
  return value;
}

double Flow::solution(int component, const Point& x) const {
  return component == dimension ? pressureDerivative({}, x, dimension)
                                : velocityDerivative(component, {}, x, dimension);
}

}  // namespace Pommel::Gallery
