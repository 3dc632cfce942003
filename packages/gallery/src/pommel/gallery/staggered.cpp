#include "pommel/gallery/discretisation.hpp"

namespace Pommel::Gallery {
namespace {

std::vector<Lattice> staggeredLattices(int cells, int dimension) {
  std::vector<Lattice> lattices;
  lattices.reserve(dimension + 1);
  for (int axis = 0; axis < dimension; ++axis) {
    lattices.push_back({0, stepped(box(cells, dimension), axis, -1), axis == dimension - 1 ? 1 : 0});
  }
  lattices.push_back({1, box(cells, dimension)});
  return lattices;
}

/// Marker-and-cell finite differences: pressures in the cells, each velocity component on the interior faces
/// across its axis. Face i lies between the cells i and i + 1.
class StaggeredFlow : public Discretisation {
 public:
  StaggeredFlow(const Flow& flow, int cells, const Comm& comm)
      : Discretisation(Numbering(staggeredLattices(cells, flow.dimension), flow.dimension, cells,
                                 3.0 * flow.dimension, comm)),
        flow_(flow),
        pressure_(flow.dimension),
        inverseSpacing_(cells) {}

  void stencil(const Site& site, Row& row) const override {
    if (site.lattice == pressure_) {
      for (int axis = 0; axis < flow_.dimension; ++axis) {
        row.set({axis, stepped(site.index, axis, -1)}, inverseSpacing_);
        row.set({axis, site.index}, -inverseSpacing_);
      }
      return;
    }
    double diagonal = flow_.reaction;
    for (int axis = flow_.dimension - 1; axis >= 0; --axis) diagonal += couple(site, axis, -1, row);
    for (int axis = 0; axis < flow_.dimension; ++axis) diagonal += couple(site, axis, 1, row);
    row.set(site, diagonal);
    row.set({pressure_, site.index}, -inverseSpacing_);
    row.set({pressure_, stepped(site.index, site.lattice, 1)}, inverseSpacing_);
  }

  double load(const Site& site) const override {
    return site.lattice == pressure_ ? 0 : flow_.force(site.lattice, position(site));
  }
  double exact(const Site& site) const override { return flow_.solution(site.lattice, position(site)); }
  bool hasExactSolution() const override { return flow_.drive == Drive::manufactured; }

  std::vector<AuxiliaryMatrix> auxiliaryMatrices() const override {
    return {{"Velocity Mass Matrix", 0, 0, [](const Site& site, Row& row) { row.set(site, 1); }},
            {"Pressure Mass Matrix", 1, 1,
             [this](const Site& site, Row& row) { row.set(site, 1 / flow_.viscosityAt(position(site))); }}};
  }

 private:
  /// The place of `site`, moved by half cells. Whole numbers of them keep the matrix exactly symmetric.
  Point position(const Site& site, const Index& halfSteps = {}) const {
    Point x{};
    for (int axis = 0; axis < flow_.dimension; ++axis) {
      x[axis] =
          (2 * site.index[axis] + (axis == site.lattice ? 2 : 1) + halfSteps[axis]) / (2 * inverseSpacing_);
    }
    return x;
  }

  /// Sets the coupling to one neighbour, and returns its part of the diagonal. The wind is taken half-way,
  /// which makes the central difference skew-symmetric.
  double couple(const Site& site, int axis, int side, Row& row) const {
    const Site neighbour{site.lattice, stepped(site.index, axis, side)};
    const Point between = position(site, stepped({}, axis, side));
    const double diffusion = flow_.viscosityAt(between) * inverseSpacing_ * inverseSpacing_;
    if (axis != site.lattice && !numbering().contains(neighbour)) {
      // The wall is half a cell away, and no wind crosses it.
      if (flow_.drive == Drive::lid && site.lattice == 0 && axis == Flow::verticalAxis && side > 0) {
        row.eliminate(-2 * diffusion);
      }
      return 2 * diffusion;
    }
    row.set(neighbour, side * flow_.wind(axis, between) * inverseSpacing_ / 2 - diffusion, diffusion);
    return diffusion;
  }

  Flow flow_;
  int pressure_;
  double inverseSpacing_;
};

}  // namespace

std::unique_ptr<Discretisation> staggeredFlow(const Flow& flow, int cells, const Comm& comm) {
  return std::make_unique<StaggeredFlow>(flow, cells, comm);
}

}  // namespace Pommel::Gallery
