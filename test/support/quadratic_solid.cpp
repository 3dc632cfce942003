#include "support/quadratic_solid.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace Pommel::Test {
namespace {

using LatticePoint = std::array<int, 3>;

/// All points from the origin to `last`, with x counting slowest.
std::vector<LatticePoint> latticeTo(const LatticePoint& last) {
  std::vector<LatticePoint> points;
  for (int x = 0; x <= last[0]; ++x) {
    for (int y = 0; y <= last[1]; ++y) {
      for (int z = 0; z <= last[2]; ++z) points.push_back({x, y, z});
    }
  }
  return points;
}

struct QuadraticElement {
  QuadraticElement(int dimension, bool simplex) {
    const std::vector<LatticePoint> cube = latticeTo({2, 2, dimension == 3 ? 2 : 0});
    std::copy_if(cube.begin(), cube.end(), std::back_inserter(nodes),
                 [&](const LatticePoint& p) { return !simplex || p[0] + p[1] + p[2] <= 2; });
    const int count = static_cast<int>(nodes.size());
    Dense values(count, count);
    for (int i = 0; i < count; ++i) {
      for (int m = 0; m < count; ++m)
        values(i, m) = monomial(m, {nodes[i][0] / 2.0, nodes[i][1] / 2.0, nodes[i][2] / 2.0}, -1);
    }
    const Dense coefficients = inverse(values);
    // Gauss's three points on each axis, collapsed onto a simplex.
    for (const LatticePoint& point : cube) {
      std::array<double, 3> place{};
      double weight = 1;
      double room = 1;
      for (int axis = 0; axis < dimension; ++axis) {
        place[axis] = room * (0.5 + (point[axis] - 1) * std::sqrt(0.15));
        weight *= room * (point[axis] == 1 ? 8 : 5) / 18;
        room -= simplex ? place[axis] : 0;
      }
      Dense derivatives(dimension, count);
      for (int axis = 0; axis < dimension; ++axis) {
        for (int m = 0; m < count; ++m) derivatives(axis, m) = monomial(m, place, axis);
      }
      weights.push_back(weight);
      gradients.push_back(derivatives * coefficients);
    }
  }

  /// The one whose powers are those of node m, or its derivative along an axis.
  double monomial(int m, const std::array<double, 3>& place, int along) const {
    double value = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const int power = nodes[m][axis];
      value *= axis == along ? power * std::pow(place[axis], std::max(power - 1, 0))
                             : std::pow(place[axis], power);
    }
    return value;
  }

  Dense stiffness(const Dense& positions) const {
    const int d = positions.columns();
    Dense k(d * positions.rows(), d * positions.rows());
    for (std::size_t q = 0; q < weights.size(); ++q) {
      Dense j = identity(3);
      j.place(0, 0, gradients[q] * positions);
      double volume = 0;
      for (int c = 0; c < 3; ++c)
        volume += j(0, c) * (j(1, (c + 1) % 3) * j(2, (c + 2) % 3) - j(1, (c + 2) % 3) * j(2, (c + 1) % 3));
      const Dense g = inverse(j.part(0, 0, d, d)) * gradients[q];
      const Dense laplacian = transpose(g) * g;
      for (int c = 0; c < k.rows(); ++c) {
        for (int r = 0; r < k.rows(); ++r) {
          k(r, c) += weights[q] * std::abs(volume) *
                     (g(r % d, r / d) * g(c % d, c / d) + g(c % d, r / d) * g(r % d, c / d) +
                      (r % d == c % d ? laplacian(r / d, c / d) : 0));
        }
      }
    }
    return k;
  }

  /// In halves of a side.
  std::vector<LatticePoint> nodes;
  std::vector<double> weights;
  std::vector<Dense> gradients;
};

class QuadraticMesh {
 public:
  explicit QuadraticMesh(const QuadraticSolid& solid)
      : last_{2 * solid.length, 2 * solid.thickness, solid.dimension == 3 ? 2 * solid.thickness : 0} {
    Random random(1);
    shifts_ = solid.jitter * randomDense(number(last_) + 1, 3, random);
  }

  int number(const LatticePoint& p) const { return (p[0] * (last_[1] + 1) + p[1]) * (last_[2] + 1) + p[2]; }
  /// The nodes at x = 0, which are clamped, come first.
  int clampedCount() const { return number({1, 0, 0}); }
  /// A node moves with the vertices around it.
  double position(const LatticePoint& p, int axis) const {
    const std::vector<LatticePoint> around = latticeTo({p[0] % 2, p[1] % 2, p[2] % 2});
    double shift = 0;
    for (const LatticePoint& v : around)
      shift += shifts_(number({2 * (p[0] / 2 + v[0]), 2 * (p[1] / 2 + v[1]), 2 * (p[2] / 2 + v[2])}), axis);
    return p[axis] / 2.0 + shift / static_cast<double>(around.size());
  }

 private:
  LatticePoint last_;
  Dense shifts_;
};

}  // namespace

int QuadraticSolid::nodeCount() const {
  return 2 * length * (2 * thickness + 1) * (dimension == 3 ? 2 * thickness + 1 : 1);
}

Sparse QuadraticSolid::stiffness() const {
  const QuadraticElement element(dimension, simplices);
  const QuadraticMesh mesh(*this);
  Sparse k(dimension * nodeCount(), dimension * nodeCount());
  const auto addElement = [&](const LatticePoint& cell, const LatticePoint& path) {
    std::vector<int> unknowns;
    Dense positions(static_cast<int>(element.nodes.size()), dimension);
    for (int n = 0; n < positions.rows(); ++n) {
      LatticePoint p{2 * cell[0], 2 * cell[1], 2 * cell[2]};
      // Kuhn's simplex has its vertices on a path along the axes.
      for (int side = 0; side < dimension; ++side) {
        for (int step = simplices ? 0 : side; step <= side; ++step) p[path[step]] += element.nodes[n][side];
      }
      for (int axis = 0; axis < dimension; ++axis) {
        positions(n, axis) = mesh.position(p, axis);
        unknowns.push_back(dimension * (mesh.number(p) - mesh.clampedCount()) + axis);
      }
    }
    const Dense local = element.stiffness(positions);
    for (int r = 0; r < local.rows(); ++r) {
      for (int c = 0; c < local.rows() && unknowns[r] >= 0; ++c) {
        if (unknowns[c] >= 0) k.rows[unknowns[r]][unknowns[c]] += local(r, c);
      }
    }
  };
  for (const LatticePoint& cell :
       latticeTo({length - 1, thickness - 1, dimension == 3 ? thickness - 1 : 0})) {
    LatticePoint path{0, 1, 2};
    do {
      addElement(cell, path);
    } while (simplices && std::next_permutation(path.begin(), path.begin() + dimension));
  }
  return k;
}

}  // namespace Pommel::Test
