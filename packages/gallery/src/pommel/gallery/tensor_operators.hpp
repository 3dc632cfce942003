#pragma once

#include <array>
#include <functional>
#include <vector>

#include "pommel/gallery/line_elements.hpp"
#include "pommel/gallery/numbering.hpp"

/// Rows of finite element matrices on a uniform mesh of the unit square or cube.
namespace Pommel::Gallery {

/// One row: the couplings of a node to a box of nodes, with x running fastest.
struct Patch {
  Index first{};
  Index count{};
  std::array<double, 125> values;
  /// The size of the terms that were summed into each value.
  std::array<double, 125> magnitudes;

  void reset(const Index& firstNode, const Index& nodeCount);
};

/// A sum of tensor products of line matrices, all between the same two spaces.
class SeparableOperator {
 public:
  void add(double coefficient, int dimension, const std::function<LineMatrix(int axis)>& factor);
  void row(const Index& node, Patch& patch) const;

 private:
  struct Term {
    double coefficient;
    std::array<LineMatrix, 3> factors;
  };
  std::vector<Term> terms_;
};

/// A coefficient at the 3×3(×3) Gauss points of the cells that this rank's nodes touch.
class SampledCoefficient {
 public:
  SampledCoefficient(const std::function<double(const Point&)>& coefficient, int dimension, int cells,
                     const Numbering& numbering);

  /// Adds the integrals of coefficient·∇φ_node·∇φ_j for Q2 functions to a patch of the node.
  void addStiffness(const Index& node, Patch& patch) const;
  /// Adds the integrals of ψ_node·ψ_j / coefficient for Q1 functions to a patch of the node.
  void addInverseMass(const Index& node, Patch& patch) const;

 private:
  /// Quadrature weight times the product of two shape functions: [test][trial][point].
  using Products = std::array<std::array<std::array<double, 3>, 3>, 3>;

  template <class Visit>
  void forCellsAround(const Index& node, int degree, const Visit& visit) const;
  Products products(Basis basis) const;

  int dimension_;
  int cells_;
  int depthPoints_;
  Index firstCell_{};
  std::array<Products, 3> linearMass_{};
  std::array<Products, 3> mass_{};
  std::array<Products, 3> stiffness_{};
  std::vector<double> samples_;
};

}  // namespace Pommel::Gallery
