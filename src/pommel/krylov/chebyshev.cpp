#include "pommel/krylov/chebyshev.hpp"

#include <cmath>

#include "pommel/base/error.hpp"
#include "pommel/operators/compose.hpp"

namespace Pommel {

int chebyshevSteps(double least, double greatest, double reduction) {
  const double steps = std::acosh(1 / reduction) / std::acosh((greatest + least) / (greatest - least));
  return static_cast<int>(std::clamp(std::ceil(steps), 1.0, 1e6));
}

OperatorPtr chebyshevInverse(const MatrixPtr& a, const OperatorPtr& preconditioner, double least,
                             double greatest, int steps) {
  const double centre = (greatest + least) / 2;
  const double radius = (greatest - least) / 2;
  const Vector r = makeVector(a->rows());
  const Vector z = makeVector(a->rows());
  const Vector direction = makeVector(a->rows());
  const auto action = [=](const ConstVector& b, const Vector& x) {
    preconditioner->act(b, z);
    assign(direction, 1 / centre, z);
    assign(x, 1, direction);
    double ratio = radius / centre;
    for (int step = 1; step < steps; ++step) {
      a->multiplyAdd(-1, x, 1, b, r);
      preconditioner->act(r, z);
      const double weight = 1 / (2 * centre - radius * ratio);
      combine(direction, radius * weight * ratio, direction, 2 * weight, z);
      combine(x, 1, x, 1, direction);
      ratio = radius * weight;
    }
  };
  return makeOperator(text(steps, " Chebyshev steps"), a->rows(), action,
                      {{"preconditioner", preconditioner}});
}

}  // namespace Pommel
