#include "support/scaled_systems.hpp"

#include <cmath>

namespace Pommel::Test {
namespace {

/// A symmetric matrix under assembly, and the unknowns that have prescribed values.
struct SpringSystem {
  SpringSystem(int leadingSize, int constraints)
      : k(leadingSize + constraints, leadingSize + constraints), leading(leadingSize) {}
  void spring(int i, int j, double stiffness) {
    k.rows[i][i] += stiffness;
    k.rows[j][j] += stiffness;
    k.rows[i][j] -= stiffness;
    k.rows[j][i] -= stiffness;
  }
  void membrane(int first, int width, int height, Random& random) {
    for (int i = 0; i < width * height; ++i) {
      if (i % width > 0) spring(first + i, first + i - 1, uniform(random, 1, 2));
      if (i >= width) spring(first + i, first + i - width, uniform(random, 1, 2));
    }
  }
  void constrain(int constraint, int i, double value) {
    k.rows[leading + constraint][i] = k.rows[i][leading + constraint] = value;
  }

  Sparse k;
  int leading;
  std::vector<int> fixed;
};

/// Fluxes on the faces of a staggered grid, prescribed on all sides but the right.
SpringSystem channel(int n, bool viscous, Random& random) {
  const int faces = n * (n + 1);
  SpringSystem system(2 * faces, n * n);
  for (int i = 0; i < 2 * faces && !viscous; ++i) system.k.rows[i][i] = std::pow(10, uniform(random));
  if (viscous) {
    system.membrane(0, n + 1, n, random);
    system.membrane(faces, n, n + 1, random);
  }
  for (int cell = 0; cell < n * n; ++cell) {
    system.constrain(cell, cell + cell / n, 1);
    system.constrain(cell, cell + cell / n + 1, -1);
    system.constrain(cell, faces + cell, 1);
    system.constrain(cell, faces + cell + n, -1);
  }
  for (int i = 0; i < n; ++i)
    system.fixed.insert(system.fixed.end(), {i * (n + 1), faces + i, faces + n * n + i});
  return system;
}

/// Two membranes, held on their far sides and tied along their near ones.
SpringSystem tiedBodies(int n, Random& random) {
  SpringSystem system(2 * n * n, n);
  for (const int first : {0, n * n}) system.membrane(first, n, n, random);
  for (int i = 0; i < n; ++i) {
    system.constrain(i, i * n + n - 1, 1);
    system.constrain(i, n * n + i * n, -0.7);
    system.constrain(i, n * n + (i > 0 ? i - 1 : 1) * n, -0.3);
    system.fixed.insert(system.fixed.end(), {i * n, n * n + i * n + n - 1});
  }
  return system;
}

/// A separable quadratic programme with sparse constraints, and some variables at their bounds.
SpringSystem programme(int n, Random& random) {
  SpringSystem system(2 * n * n, n * n);
  for (int i = 0; i < 2 * n * n; ++i) system.k.rows[i][i] = std::pow(10, uniform(random, -2, 2));
  for (int row = 0; row < n * n; ++row) {
    for (int term = 0; term < 3; ++term)
      system.constrain(row, static_cast<int>(random() % system.leading), uniform(random, 0.1, 0.5));
    system.constrain(row, row, 2);
  }
  for (int i = 0; i < n; ++i) system.fixed.push_back(n * n + i * n);
  return system;
}

}  // namespace

KnownSystem::KnownSystem(Physics physics, int cells, Boundary boundary, double penalty, Random& random) {
  const SpringSystem system = physics == Physics::Contact ? tiedBodies(cells, random)
                              : physics == Physics::Optimisation
                                  ? programme(cells, random)
                                  : channel(cells, physics == Physics::Stokes, random);
  k = system.k;
  leading = system.leading;
  units.assign(k.size(), 1);
  b = randomDense(k.size(), 1, random);
  for (const int i : system.fixed) {
    if (boundary != Boundary::Penalty) k.rows[i].clear();
    b(i) *= k.rows[i][i] = boundary == Boundary::Penalty || boundary == Boundary::ScaledRows ? penalty : 1;
    for (int j = 0; j < k.size() && boundary == Boundary::Eliminated; ++j) {
      if (j == i || k.rows[j].count(i) == 0) continue;
      b(j) -= k.rows[j][i] * b(i);
      k.rows[j].erase(i);
    }
  }
  // With the prescribed rows divided by their diagonal, the reference is well scaled.
  Dense plain = k.dense();
  Dense rhs = b;
  for (const int i : system.fixed) {
    const double diagonal = plain(i, i);
    for (int j = 0; j < k.size(); ++j) plain(i, j) /= diagonal;
    rhs(i) /= diagonal;
  }
  x = inverse(plain) * rhs;
}

void KnownSystem::scale(Scaling scaling, int decades, Random& random) {
  const auto draw = [&](bool byField) {
    std::vector<double> factors(k.size());
    for (int i = 0; i < k.size(); ++i)
      factors[i] = byField && i != 0 && i != leading
                       ? factors[i - 1]
                       : std::pow(10, std::round(uniform(random, -decades, decades)));
    return factors;
  };
  if (scaling == Scaling::None) return;
  const std::vector<double> ones(k.size(), 1);
  const std::vector<double> rows = scaling == Scaling::Columns ? ones : draw(scaling == Scaling::Fields);
  units = scaling == Scaling::Rows ? ones : draw(scaling == Scaling::Fields);
  for (int i = 0; i < k.size(); ++i) {
    if (scaling == Scaling::Symmetric) units[i] = rows[i];
    if (scaling == Scaling::Similar) units[i] = 1 / rows[i];
    b(i) *= rows[i];
  }
  k = k.changed([&](int i, int j, double value) { return rows[i] * value * units[j]; });
}

double KnownSystem::errorOf(const Dense& computed) const {
  double worst = 0;
  for (const bool original : {false, true}) {
    for (const bool first : {false, true}) {
      double error = 0;
      double size = 0;
      for (int i = first ? 0 : leading; i < (first ? leading : k.size()); ++i) {
        const double factor = original ? 1 : 1 / units[i];
        error = std::hypot(error, factor * (units[i] * computed(i) - x(i)));
        size = std::hypot(size, factor * x(i));
      }
      worst = std::max(worst, error / size);
    }
  }
  return worst;
}

}  // namespace Pommel::Test
