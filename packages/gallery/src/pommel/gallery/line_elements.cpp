#include "pommel/gallery/line_elements.hpp"

#include <algorithm>
#include <cmath>

namespace Pommel::Gallery {
namespace {

constexpr std::array gaussPoints{0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                 0.93056815579702629};
constexpr std::array gaussWeights{0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                  0.17392742256872693};
constexpr double rounding = 1e-12;

}  // namespace

double Basis::at(int local, double t) const {
  if (degree == 1) return differentiated ? 2 * local - 1 : (local == 0 ? 1 - t : t);
  if (differentiated) return std::array{4 * t - 3, 4 - 8 * t, 4 * t - 1}[local];
  return std::array{(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)}[local];
}

CellRange cellsAround(int node, int degree, int cells) {
  return {std::max(node - 1, 0) / degree, std::min(node / degree, cells - 1)};
}

LineMatrix lineMatrix(int cells, Basis test, Basis trial, const std::function<double(double)>& weight) {
  const double scale = std::pow(cells, (test.differentiated ? 1 : 0) + (trial.differentiated ? 1 : 0) - 1);
  LineMatrix matrix(test.degree * cells + 1);
  for (int node = 0; node <= test.degree * cells; ++node) {
    const CellRange around = cellsAround(node, test.degree, cells);
    LineRow& row = matrix[node];
    row.first = trial.degree * around.first;
    row.count = trial.degree * (around.last + 1) + 1 - row.first;
    std::array<double, 5> magnitudes{};
    for (int cell = around.first; cell <= around.last; ++cell) {
      for (std::size_t q = 0; q < gaussPoints.size(); ++q) {
        const double t = gaussPoints[q];
        const double factor = scale * gaussWeights[q] * weight((cell + t) / cells);
        for (int local = 0; local <= trial.degree; ++local) {
          const double term = factor * (test.at(node - test.degree * cell, t) * trial.at(local, t));
          const int slot = trial.degree * cell + local - row.first;
          row.values[slot] += term;
          magnitudes[slot] += std::abs(term);
        }
      }
    }
    for (int slot = 0; slot < row.count; ++slot) {
      if (std::abs(row.values[slot]) <= rounding * magnitudes[slot]) row.values[slot] = 0;
    }
  }
  return matrix;
}

}  // namespace Pommel::Gallery
