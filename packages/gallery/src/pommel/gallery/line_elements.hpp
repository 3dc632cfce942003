#pragma once

#include <array>
#include <functional>
#include <vector>

/// Lagrange elements on a uniform mesh of [0, 1], from whose tensor products the Q2–Q1 matrices are made.
namespace Pommel::Gallery {

/// The shape functions of degree 1 or 2, or their derivatives. Cell e has the nodes degree·e + (0 … degree).
struct Basis {
  int degree;
  bool differentiated;

  /// Function `local` at the point t of the reference cell [0, 1].
  double at(int local, double t) const;
};

constexpr Basis linear{1, false};
constexpr Basis quadratic{2, false};
constexpr Basis quadraticSlope{2, true};

/// The columns of a row are `first` and the `count` − 1 after it.
struct LineRow {
  int first = 0;
  int count = 1;
  std::array<double, 5> values{};
};

using LineMatrix = std::vector<LineRow>;

/// The integrals of weight·test_i·trial_j, boundary nodes included. Exact for a quadratic weight.
LineMatrix lineMatrix(int cells, Basis test, Basis trial, const std::function<double(double)>& weight);

struct CellRange {
  int first;
  int last;
};

/// The cells that touch a node.
CellRange cellsAround(int node, int degree, int cells);

}  // namespace Pommel::Gallery
