#include "pommel/estimate/probes.hpp"

#include <cmath>

#include "pommel/algebra/graph.hpp"
#include "pommel/algebra/sparse.hpp"

namespace Pommel {

double reynoldsNumber(const Matrix& a) {
  const double skewness = sampleRows(a).skewness;
  if (skewness < 1e-10) return 0;
  // The rows over the separator's size count the cells across the domain, once for each component.
  const Matrix& scalar = a.repetition().scalar.is_null() ? a : *a.repetition().scalar;
  return skewness * static_cast<double>(a.rows().globalSize()) / std::max(separatorSize(scalar), 1.0);
}

bool hasLargeNullSpace(const Matrix& a) {
  if (!mayHaveLargeNullSpace(sampleRows(a))) return false;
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
  for (int step = 0; step < 16; ++step) {
    multiplyEntries(z, inverse, r);
    const double rho = dot(comm, r, z);
    combine(direction, 1, z, step == 0 ? 0 : rho / previous, direction);
    previous = rho;
    a.act(direction, z);
    const double curvature = dot(comm, direction, z);
    if (!(curvature > 0)) break;
    combine(x, 1, x, -rho / curvature, direction);
    combine(r, 1, r, -rho / curvature, z);
    if (mass() < 0.08 * original) return false;
  }
  return true;
}

double factorisationCost(const System& system) {
  const auto n = static_cast<double>(system.layout().globalSize());
  const auto entries = static_cast<double>(system.matrix()->globalEntryCount());
  // Nanoseconds, fitted to MUMPS and the multigrid cycle on one core. Only their ratio matters, and a model
  // makes the same choice on every rank and in every run.
  const double iteration = 15 * n + 2 * entries;
  const double overhead = 1500 * n + 100 * entries;
  const double separator = separatorSize(*joinBlocks(*system.matrix()));
  return (overhead + 0.03 * std::pow(separator, 3)) / iteration;
}

}  // namespace Pommel
