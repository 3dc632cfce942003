#include "support/truss.hpp"

#include <cmath>

namespace Pommel::Test {

std::array<int, 3> Truss::place(int node) const {
  return {node / crossSection(), node % thickness, node % crossSection() / thickness};
}

Dense Truss::positions(int copies) const {
  Dense result(copies * nodeCount(), dimension);
  for (int i = 0; i < result.rows(); ++i) {
    const int node = i / copies;
    for (int c = 0; c < dimension; ++c)
      result(i, c) = place(node)[c] + jitter * std::sin(1.0 * node * node + 2 * c);
  }
  return result;
}

Sparse Truss::free() const {
  const Dense x = positions();
  Sparse a(size(), size());
  for (int from = 0; from < nodeCount(); ++from) {
    for (int to = from + 1; to < std::min(from + crossSection() + thickness + 1, nodeCount()); ++to) {
      int distance = 0;
      for (int c = 0; c < dimension; ++c)
        distance += static_cast<int>(std::pow(place(to)[c] - place(from)[c], 2));
      if (distance > 2) continue;
      std::map<int, double> stretch;
      for (int c = 0; c < dimension; ++c) {
        if (x(to, c) != x(from, c))
          stretch[dimension * from + c] = -(stretch[dimension * to + c] = x(to, c) - x(from, c));
      }
      // The diagonals differ, so that the components are coupled at each node too.
      const double stiffness = place(to)[1] < place(from)[1] ? 0.5 : 1;
      for (const auto& [i, first] : stretch) {
        for (const auto& [j, second] : stretch) a.rows[i][j] += stiffness * first * second;
      }
    }
  }
  return a;
}

Sparse Truss::cantilever() const {
  Sparse a = free();
  for (int i = 0; i < dimension * crossSection(); ++i) a.rows[i][i] += 1;
  return a;
}

Distribution Truss::slabs(int copies) const {
  return {copies * nodeCount(), [&](int i) { return i / copies * rankCount() / nodeCount(); }};
}

}  // namespace Pommel::Test
