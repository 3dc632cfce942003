#include "pommel/gallery/discretisation.hpp"

namespace Pommel::Gallery {
namespace {

/// The three-field problems that the shift-splitting papers define by Kronecker products. Lattices 0 and 1
/// are the velocity components; I⊗X acts along axis 0 and X⊗I along axis 1. Both papers have the same Bᵀ.
class KroneckerStokes : public Discretisation {
 public:
  KroneckerStokes(Shape shape, int points, double viscosity, const Comm& comm)
      : Discretisation(
            Numbering({{0, box(points, 2)}, {0, box(points, 2)}, {1, box(points, 2)}, {2, box(points, 2)}}, 2,
                      points, 7, comm)),
        shape_(shape),
        points_(points),
        inverseSpacing_(points + 1.0),
        diffusion_(viscosity * inverseSpacing_ * inverseSpacing_) {}

  void stencil(const Site& site, Row& row) const override {
    const Index& index = site.index;
    if (site.lattice < second) {
      laplacian(site, row);
      difference({second, index}, site.lattice, backward, 1, row);
      if (shape_ == Shape::arrow) difference({third, index}, site.lattice, backward, 1, row);
      return;
    }
    if (site.lattice == second || shape_ == Shape::arrow) {
      for (int axis = 0; axis < 2; ++axis) difference({axis, index}, axis, forward, -1, row);
    }
    if (shape_ == Shape::arrow) {
      if (site.lattice == third) laplacian(site, row);
      return;
    }
    // C = E⊗F, with E = diag(1, p+1, …, p²−p+1).
    const double weight = 1.0 + 1.0 * points_ * index[1];
    if (site.lattice == second) {
      difference({third, index}, 0, backward, -weight, row);
    } else {
      difference({second, index}, 0, forward, weight, row);
    }
  }

 private:
  static constexpr int second = 2;
  static constexpr int third = 3;
  static constexpr int backward = -1;
  static constexpr int forward = 1;

  void laplacian(const Site& site, Row& row) const {
    for (int axis = 1; axis >= 0; --axis) row.set({site.lattice, stepped(site.index, axis, -1)}, -diffusion_);
    row.set(site, 4 * diffusion_);
    for (int axis = 0; axis < 2; ++axis) row.set({site.lattice, stepped(site.index, axis, 1)}, -diffusion_);
  }

  /// A row of weight·tridiag(−1, 1, 0)/h (backward) or of its transpose (forward).
  void difference(const Site& centre, int axis, int direction, double weight, Row& row) const {
    row.set({centre.lattice, stepped(centre.index, axis, direction)}, -weight * inverseSpacing_);
    row.set(centre, weight * inverseSpacing_);
  }

  Shape shape_;
  int points_;
  double inverseSpacing_;
  double diffusion_;
};

}  // namespace

std::unique_ptr<Discretisation> kroneckerStokes(Shape shape, int points, double viscosity, const Comm& comm) {
  return std::make_unique<KroneckerStokes>(shape, points, viscosity, comm);
}

}  // namespace Pommel::Gallery
