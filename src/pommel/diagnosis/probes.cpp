#include "pommel/diagnosis/probes.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// So many steps of conjugate gradients remove nearly all of a random vector if the matrix is a diffusion.
constexpr int probeSteps = 16;
/// Gradients are an eighth of the edge unknowns on tetrahedra, and more on other cells.
constexpr double leastNullShare = 0.08;

}  // namespace

double reynoldsNumber(const Matrix& a) {
  const RowSample sample = a.sample();
  if (sample.isSymmetric()) return 0;
  // The rows over the separator's size count the cells across the domain, once for each component.
  const Matrix& scalar = a.repetition().scalar.is_null() ? a : *a.repetition().scalar;
  return sample.skewness * static_cast<double>(a.rows().globalSize()) / std::max(separatorSize(scalar), 1.0);
}

bool hasLargeNullSpace(const Matrix& a) {
  if (!mayHaveLargeNullSpace(a.sample())) return false;
  // Conjugate gradients on A·x = 0 soon remove all of a random x but its part near the null space.
  const Comm& comm = a.comm();
  const Values diagonal = diagonalOf(a);
  const Vector d = copyToDevice(diagonal);
  const Vector inverse = copyToDevice(reciprocals(diagonal));
  const Vector x = randomVector(a.rows(), 8);
  const Vector r = makeVector(a.rows());
  const Vector z = makeVector(a.rows());
  const Vector direction = makeVector(a.rows());
  const auto mass = [&] {
    multiplyEntries(z, d, x);
    return dot(comm, z, x);
  };
  const double original = mass();
  a.act(x, r);
  double previous = 0;
  for (int step = 0; step < probeSteps; ++step) {
    multiplyEntries(z, inverse, r);
    const double rho = dot(comm, r, z);
    combine(direction, 1, z, step == 0 ? 0 : rho / previous, direction);
    previous = rho;
    a.act(direction, z);
    const double curvature = dot(comm, direction, z);
    if (!(curvature > 0)) break;
    combine(x, 1, x, -rho / curvature, direction);
    combine(r, 1, r, -rho / curvature, z);
    if (mass() < leastNullShare * original) return false;
  }
  return true;
}

}  // namespace Pommel
