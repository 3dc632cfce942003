#include "pommel/gallery/tensor_operators.hpp"

#include <algorithm>
#include <cmath>

namespace Pommel::Gallery {
namespace {

constexpr std::array cellPoints{0.11270166537925831, 0.5, 0.88729833462074169};
constexpr std::array cellWeights{5.0 / 18, 8.0 / 18, 5.0 / 18};

using Triple = std::array<double, 3>;

double dotTriple(const Triple& a, const double* b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/// Where the patch keeps the node (i, j, k) of a cell.
int slotOf(const Patch& patch, const Index& corner, int i, int j, int k) {
  return corner[0] + i - patch.first[0] +
         patch.count[0] *
             (corner[1] + j - patch.first[1] + patch.count[1] * (corner[2] + k - patch.first[2]));
}

}  // namespace

void Patch::reset(const Index& firstNode, const Index& nodeCount) {
  first = firstNode;
  count = nodeCount;
  std::fill_n(values.begin(), count[0] * count[1] * count[2], 0.0);
  std::fill_n(magnitudes.begin(), count[0] * count[1] * count[2], 0.0);
}

void SeparableOperator::add(double coefficient, int dimension, const std::function<LineMatrix(int)>& factor) {
  terms_.push_back(
      {coefficient, {factor(0), factor(1), dimension == 3 ? factor(2) : LineMatrix{{0, 1, {1}}}}});
}

void SeparableOperator::row(const Index& node, Patch& patch) const {
  for (const Term& term : terms_) {
    const LineRow& x = term.factors[0][node[0]];
    const LineRow& y = term.factors[1][node[1]];
    const LineRow& z = term.factors[2][node[2]];
    if (&term == terms_.data()) patch.reset({x.first, y.first, z.first}, {x.count, y.count, z.count});
    if (term.coefficient == 0) continue;
    int slot = 0;
    for (int k = 0; k < z.count; ++k) {
      for (int j = 0; j < y.count; ++j) {
        const double outer = term.coefficient * z.values[k] * y.values[j];
        for (int i = 0; i < x.count; ++i, ++slot) {
          const double value = outer * x.values[i];
          patch.values[slot] += value;
          patch.magnitudes[slot] += std::abs(value);
        }
      }
    }
  }
}

SampledCoefficient::SampledCoefficient(const std::function<double(const Point&)>& coefficient, int dimension,
                                       int cells, const Numbering& numbering)
    : dimension_(dimension), cells_(cells), depthPoints_(dimension == 3 ? 3 : 1) {
  for (int axis = 0; axis < dimension; ++axis) {
    linearMass_[axis] = products(linear);
    mass_[axis] = products(quadratic);
    stiffness_[axis] = products(quadraticSlope);
  }
  // A plane mesh is one of depth 1 with a single constant function across it.
  if (dimension == 2) linearMass_[2][0][0][0] = mass_[2][0][0][0] = 1;

  firstCell_[dimension - 1] = std::max(numbering.firstCellLayer() - 1, 0);
  Index end = box(cells, dimension);
  end[dimension - 1] = numbering.endCellLayer();
  const int points = 9 * depthPoints_;
  samples_.reserve(static_cast<std::size_t>(points) * cells * (end[1] - firstCell_[1]) *
                   (end[2] - firstCell_[2]));
  for (int k = firstCell_[2]; k < end[2]; ++k) {
    for (int j = firstCell_[1]; j < end[1]; ++j) {
      for (int i = 0; i < cells; ++i) {
        for (int q = 0; q < points; ++q) {
          samples_.push_back(
              coefficient({(i + cellPoints[q % 3]) / cells, (j + cellPoints[q / 3 % 3]) / cells,
                           (k + cellPoints[q / 9]) / cells}));
        }
      }
    }
  }
}

SampledCoefficient::Products SampledCoefficient::products(Basis basis) const {
  const double scale = basis.differentiated ? cells_ : 1.0 / cells_;
  Products result{};
  for (int a = 0; a <= basis.degree; ++a) {
    for (int b = 0; b <= basis.degree; ++b) {
      for (int q = 0; q < 3; ++q) {
        result[a][b][q] = scale * cellWeights[q] * (basis.at(a, cellPoints[q]) * basis.at(b, cellPoints[q]));
      }
    }
  }
  return result;
}

/// Calls visit(the cell's first node, the place of `node` in the cell, the cell's samples).
template <class Visit>
void SampledCoefficient::forCellsAround(const Index& node, int degree, const Visit& visit) const {
  const CellRange x = cellsAround(node[0], degree, cells_);
  const CellRange y = cellsAround(node[1], degree, cells_);
  const CellRange z = cellsAround(node[2], degree, dimension_ == 3 ? cells_ : 1);
  for (int k = z.first; k <= z.last; ++k) {
    for (int j = y.first; j <= y.last; ++j) {
      for (int i = x.first; i <= x.last; ++i) {
        const std::size_t cell =
            i + cells_ * (j - firstCell_[1] + static_cast<std::size_t>(cells_) * (k - firstCell_[2]));
        const Index corner{degree * i, degree * j, degree * k};
        visit(corner, Index{node[0] - corner[0], node[1] - corner[1], node[2] - corner[2]},
              &samples_[cell * 9 * depthPoints_]);
      }
    }
  }
}

void SampledCoefficient::addStiffness(const Index& node, Patch& patch) const {
  const double unit = (dimension_ == 3 ? 1.0 / cells_ : 1.0) / 10;
  forCellsAround(node, 2, [&](const Index& corner, const Index& local, const double* samples) {
    const double magnitude = unit * *std::max_element(samples, samples + std::ptrdiff_t{9} * depthPoints_);
    // The quadrature is summed one axis at a time. `slopes` has a derivative along an axis already summed.
    for (int i = 0; i < 3; ++i) {
      std::array<Triple, 3> slopesX{};
      std::array<Triple, 3> valuesX{};
      for (std::ptrdiff_t line = 0; line < std::ptrdiff_t{3} * depthPoints_; ++line) {
        slopesX[line / 3][line % 3] = dotTriple(stiffness_[0][local[0]][i], samples + 3 * line);
        valuesX[line / 3][line % 3] = dotTriple(mass_[0][local[0]][i], samples + 3 * line);
      }
      for (int j = 0; j < 3; ++j) {
        const Triple& massY = mass_[1][local[1]][j];
        Triple slopes{};
        Triple values{};
        for (int q = 0; q < depthPoints_; ++q) {
          slopes[q] =
              dotTriple(massY, slopesX[q].data()) + dotTriple(stiffness_[1][local[1]][j], valuesX[q].data());
          values[q] = dotTriple(massY, valuesX[q].data());
        }
        for (int k = 0; k < depthPoints_; ++k) {
          const int slot = slotOf(patch, corner, i, j, k);
          patch.values[slot] += dotTriple(mass_[2][local[2]][k], slopes.data()) +
                                dotTriple(stiffness_[2][local[2]][k], values.data());
          patch.magnitudes[slot] += magnitude;
        }
      }
    }
  });
}

void SampledCoefficient::addInverseMass(const Index& node, Patch& patch) const {
  forCellsAround(node, 1, [&](const Index& corner, const Index& local, const double* samples) {
    for (int vertex = 0; vertex < 1 << dimension_; ++vertex) {
      const Index other{vertex % 2, vertex / 2 % 2, vertex / 4};
      double sum = 0;
      for (int q = 0; q < 9 * depthPoints_; ++q) {
        sum += linearMass_[0][local[0]][other[0]][q % 3] * linearMass_[1][local[1]][other[1]][q / 3 % 3] *
               linearMass_[2][local[2]][other[2]][q / 9] / samples[q];
      }
      patch.values[slotOf(patch, corner, other[0], other[1], other[2])] += sum;
    }
  });
}

}  // namespace Pommel::Gallery
