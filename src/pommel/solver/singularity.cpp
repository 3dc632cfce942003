#include "pommel/solver/singularity.hpp"

#include <cmath>

#include "pommel/structure/scaling.hpp"

namespace Pommel {

Singularity::Singularity(const System& system)
    : system_(system), right_(system.nullSpace()), left_(system.leftNullSpace()) {
  const int known = right_.dimension();
  for (int k = 0; k < known && left_.dimension() < known; ++k) {
    const Vector z = randomVector(system.layout(), 20 + k);
    const Vector rest = cloned(z);
    system.nullSpace().removeFrom(rest);
    combine(z, 1, z, -1, rest);
    addPair(z);
  }
}

void Singularity::mirror(const ConstVector& x, const Vector& y, int power) const {
  const BlockMatrix& k = *system_.matrix();
  const std::vector<double> factors = balancingFactors(k);
  std::vector<double> signs(k.fieldCount(), 1);
  for (int f = 0; f < k.fieldCount(); ++f) {
    if (const int parent = parentOf(k, f); parent >= 0) signs[f] = -signs[parent];
    assign(k.part(y, f), signs[f] * std::pow(factors[f], power), k.part(x, f));
  }
}

bool Singularity::isLeftNullVector(const ConstVector& w) const {
  const std::vector<double> factors = balancingFactors(*system_.matrix());
  Values rowSizes;
  Values units;
  for (int f = 0; f < system_.fieldCount(); ++f) {
    for (const double pivot : system_.form().pivots[f]) {
      rowSizes.push_back(std::sqrt(pivot / factors[f]));
      units.push_back(rowSizes.back() / pivot);
    }
  }
  const Vector image = makeVector(system_.layout());
  multiplyEntries(image, copyToDevice(rowSizes), w);
  const double usual = norm(system_.comm(), image);
  for (const unsigned seed : {15, 16}) {
    const Vector x = randomVector(system_.layout(), seed);
    multiplyEntries(x, copyToDevice(units), x);
    system_.matrix()->act(x, image);
    if (!(std::abs(dot(system_.comm(), w, image)) < 1e-7 * usual)) return false;
  }
  return true;
}

bool Singularity::addPair(const Vector& z) {
  const Vector w = makeVector(system_.layout());
  mirror(z, w, 1);
  if (!isLeftNullVector(w)) return false;
  const int before = left_.dimension();
  left_.add(w);
  right_.add(z);
  return left_.dimension() > before;
}

bool Singularity::search(const ConstVector& b, double residual,
                         const std::function<void(const ConstVector&, const Vector&)>& solve) {
  const Vector z = makeVector(system_.layout());
  const Vector image = makeVector(system_.layout());
  const Vector reached = makeVector(system_.layout());
  mirror(b, z, -1);
  const double size = norm(system_.comm(), z);
  // A solve recovers all of z from K·z but a null vector. The second round removes the error of the first.
  for (int round = 0; round < 2; ++round) {
    system_.matrix()->act(z, image);
    fill(reached, 0);
    solve(image, reached);
    combine(z, 1, z, -1, reached);
  }
  // No x changes b's part along a true left null vector, so that part cannot exceed a residual already
  // reached.
  mirror(z, image, 1);
  left_.removeFrom(image);
  const bool plausible =
      std::abs(dot(system_.comm(), image, b)) <= 2 * residual * norm(system_.comm(), image);
  return plausible && norm(system_.comm(), z) > 1e-10 * size && addPair(z);
}

}  // namespace Pommel
