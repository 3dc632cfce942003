#include "pommel/gallery/discretisation.hpp"
#include "pommel/gallery/tensor_operators.hpp"

namespace Pommel::Gallery {
namespace {

std::vector<Lattice> taylorHoodLattices(int cells, int dimension) {
  std::vector<Lattice> lattices(dimension, {0, box(2 * cells - 1, dimension), 1, 2});
  lattices.push_back({1, box(cells + 1, dimension)});
  return lattices;
}

double one(double /*x*/) { return 1; }

/// Galerkin's method with Q2 velocities and Q1 pressures. The velocity lattices leave out the boundary, so
/// their index is one less than that of the node.
class TaylorHoodFlow : public Discretisation {
 public:
  TaylorHoodFlow(const Flow& flow, int cells, const Comm& comm)
      : Discretisation(Numbering(taylorHoodLattices(cells, flow.dimension), flow.dimension, cells,
                                 flow.dimension == 3 ? 80 : 21, comm)),
        flow_(flow),
        cells_(cells),
        pressure_(flow.dimension) {
    const int dimension = flow.dimension;
    const bool uniform = flow.contrast == 1;
    const auto massLine = [cells](int /*axis*/) { return lineMatrix(cells, quadratic, quadratic, one); };
    velocityMass_.add(1, dimension, massLine);
    momentum_.add(flow.reaction, dimension, massLine);
    pressureMass_.add(uniform ? 1 / flow.viscosity : 0, dimension,
                      [cells](int /*axis*/) { return lineMatrix(cells, linear, linear, one); });
    for (int c = 0; c < dimension; ++c) {
      const auto basis = [c](int axis) { return axis == c ? quadraticSlope : quadratic; };
      gradient_[c].add(-1, dimension, [&](int axis) { return lineMatrix(cells, basis(axis), linear, one); });
      divergence_[c].add(-1, dimension,
                         [&](int axis) { return lineMatrix(cells, linear, basis(axis), one); });
      if (uniform) {
        momentum_.add(flow.viscosity, dimension,
                      [&](int axis) { return lineMatrix(cells, basis(axis), basis(axis), one); });
      }
      if (flow.windy && c < Flow::windComponents) {
        momentum_.add(1, dimension, [&](int axis) {
          return lineMatrix(cells, quadratic, basis(axis), [&](double x) { return windFactor(c, axis, x); });
        });
      }
    }
    if (!uniform)
      viscosity_.emplace([&](const Point& x) { return flow.viscosityAt(x); }, dimension, cells, numbering());
  }

  void stencil(const Site& site, Row& row) const override {
    const Index node = nodeOf(site);
    Patch patch;
    if (site.lattice == pressure_) {
      for (int c = 0; c < flow_.dimension; ++c) {
        divergence_[c].row(node, patch);
        emit(patch, c, row);
      }
      return;
    }
    momentum_.row(node, patch);
    if (viscosity_) viscosity_->addStiffness(node, patch);
    emit(patch, site.lattice, row);
    gradient_[site.lattice].row(node, patch);
    emit(patch, pressure_, row);
  }

  /// By Simpson's rule, whose points are the nodes. It keeps the order of the elements.
  double load(const Site& site) const override {
    if (site.lattice == pressure_) return 0;
    double weight = 1;
    for (int axis = 0; axis < flow_.dimension; ++axis)
      weight *= (site.index[axis] % 2 == 0 ? 2.0 : 1.0) / (3 * cells_);
    return weight * flow_.force(site.lattice, position(site));
  }
  double exact(const Site& site) const override { return flow_.solution(site.lattice, position(site)); }
  bool hasExactSolution() const override { return flow_.drive == Drive::manufactured; }

  std::vector<AuxiliaryMatrix> auxiliaryMatrices() const override {
    const auto mass = [this](const Site& site, Row& row) {
      const bool isPressure = site.lattice == pressure_;
      Patch patch;
      (isPressure ? pressureMass_ : velocityMass_).row(nodeOf(site), patch);
      if (isPressure && viscosity_) viscosity_->addInverseMass(site.index, patch);
      emit(patch, site.lattice, row);
    };
    return {{"Velocity Mass Matrix", 0, 0, mass}, {"Pressure Mass Matrix", 1, 1, mass}};
  }

 private:
  Index shifted(Index index, int lattice, int step) const {
    for (int axis = 0; lattice != pressure_ && axis < flow_.dimension; ++axis) index[axis] += step;
    return index;
  }
  Index nodeOf(const Site& site) const { return shifted(site.index, site.lattice, 1); }

  Point position(const Site& site) const {
    const Index node = nodeOf(site);
    const double intervals = site.lattice == pressure_ ? cells_ : 2.0 * cells_;
    return {node[0] / intervals, node[1] / intervals, node[2] / intervals};
  }

  /// The rim of the lid stands still, so nothing flows through the walls and the system is consistent.
  bool movesWithLid(const Site& site) const {
    return site.index[Flow::verticalAxis] == 2 * cells_ - 1 &&
           numbering().contains({0, stepped(site.index, Flow::verticalAxis, -1)});
  }

  void emit(const Patch& patch, int lattice, Row& row) const {
    const Index first = shifted(patch.first, lattice, -1);
    const bool driven = lattice == 0 && flow_.drive == Drive::lid;
    int slot = 0;
    for (int k = 0; k < patch.count[2]; ++k) {
      for (int j = 0; j < patch.count[1]; ++j) {
        for (int i = 0; i < patch.count[0]; ++i, ++slot) {
          const Site column{lattice, {first[0] + i, first[1] + j, first[2] + k}};
          if (driven && movesWithLid(column)) row.eliminate(patch.values[slot]);
          row.set(column, patch.values[slot], patch.magnitudes[slot]);
        }
      }
    }
  }

  Flow flow_;
  int cells_;
  int pressure_;
  SeparableOperator momentum_;
  SeparableOperator velocityMass_;
  SeparableOperator pressureMass_;
  std::array<SeparableOperator, 3> gradient_;
  std::array<SeparableOperator, 3> divergence_;
  std::optional<SampledCoefficient> viscosity_;
};

}  // namespace

std::unique_ptr<Discretisation> taylorHoodFlow(const Flow& flow, int cells, const Comm& comm) {
  return std::make_unique<TaylorHoodFlow>(flow, cells, comm);
}

}  // namespace Pommel::Gallery
