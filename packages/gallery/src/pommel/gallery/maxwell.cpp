#include <algorithm>
#include <map>
#include <tuple>

#include "pommel/gallery/discretisation.hpp"

namespace Pommel::Gallery {
namespace {

using Pair = std::array<int, 2>;
using Vector = std::array<double, 2>;

/// Lattices 0 to 2 hold the horizontal, vertical and diagonal edges, and lattice 3 the nodes. An unknown
/// starts at the mesh vertex index + origin, and an edge ends `direction` further on.
constexpr int nodeLattice = 3;
constexpr std::array<Pair, 4> origin{{{0, 1}, {1, 0}, {0, 0}, {1, 1}}};
constexpr std::array<Pair, 3> direction{{{1, 0}, {0, 1}, {1, 1}}};

int dot(const Pair& a, const Pair& b) { return a[0] * b[0] + a[1] * b[1]; }

/// Half of a cell of side 1. Its unknowns 0 to 2 are the edges on those lattices, and 3 to 5 the vertices.
/// An edge from a to b has the function λa∇λb − λb∇λa. The integrals are whole numbers over a common
/// denominator, so what cancels does so exactly.
struct Triangle {
  std::array<Pair, 3> vertices;
  std::array<Pair, 3> gradients;
  std::array<Pair, 3> edges;

  int curl(int edge) const {
    const Pair& a = gradients[edges[edge][0]];
    const Pair& b = gradients[edges[edge][1]];
    return 2 * (a[0] * b[1] - a[1] * b[0]);
  }
  /// 24 times the integral of the product of two edge functions.
  int mass(int first, int second) const {
    const auto [a, b] = edges[first];
    const auto [c, d] = edges[second];
    const auto term = [this](int i, int j, int k, int l) {
      return (i == j ? 2 : 1) * dot(gradients[k], gradients[l]);
    };
    return term(a, c, b, d) - term(a, d, b, c) - term(b, c, a, d) + term(b, d, a, c);
  }
  /// 6 times the integral of an edge function times the gradient of a vertex function.
  int coupling(int edge, int vertex) const {
    return dot(gradients[edges[edge][1]], gradients[vertex]) -
           dot(gradients[edges[edge][0]], gradients[vertex]);
  }
  Site site(int unknown, const Pair& cell) const {
    const int lattice = std::min(unknown, nodeLattice);
    const Pair& start = vertices[unknown < nodeLattice ? edges[unknown][0] : unknown - nodeLattice];
    return {lattice, {cell[0] + start[0] - origin[lattice][0], cell[1] + start[1] - origin[lattice][1], 0}};
  }
};

constexpr std::array<Triangle, 2> triangles{{
    {{{{0, 0}, {1, 0}, {1, 1}}}, {{{-1, 0}, {1, -1}, {0, 1}}}, {{{0, 1}, {1, 2}, {0, 2}}}},
    {{{{0, 0}, {0, 1}, {1, 1}}}, {{{0, -1}, {-1, 1}, {1, 0}}}, {{{1, 2}, {0, 1}, {0, 2}}}},
}};

/// Calls visit(triangle, cell, the number of `site` in the triangle) for each triangle that has `site`.
template <class Visit>
void forTrianglesAround(const Site& site, const Visit& visit) {
  for (const Triangle& triangle : triangles) {
    for (int unknown = 0; unknown < 6; ++unknown) {
      const Site offset = triangle.site(unknown, {0, 0});
      if (offset.lattice != site.lattice) continue;
      visit(triangle, Pair{site.index[0] - offset.index[0], site.index[1] - offset.index[1]}, unknown);
    }
  }
}

/// The couplings of one unknown on the infinite mesh, as offsets from its index.
using Couplings = std::vector<std::pair<Site, double>>;

/// `numerator(triangle, i, j)` gives the element matrix, times `edgeDenominator` between edges and 6
/// otherwise.
template <class Numerator>
Couplings couplingsOf(int lattice, double edgeDenominator, const Numerator& numerator) {
  std::map<std::tuple<int, int, int>, double> sums;
  forTrianglesAround({lattice, {}}, [&](const Triangle& triangle, const Pair& cell, int i) {
    for (int j = 0; j < 6; ++j) {
      const Site column = triangle.site(j, cell);
      sums[{column.lattice, column.index[1], column.index[0]}] += numerator(triangle, i, j);
    }
  });
  Couplings couplings;
  for (const auto& [key, sum] : sums) {
    const auto [other, y, x] = key;
    if (sum != 0)
      couplings.push_back(
          {{other, {x, y, 0}}, sum / (lattice < nodeLattice && other < nodeLattice ? edgeDenominator : 6)});
  }
  return couplings;
}

void place(const Couplings& couplings, const Site& site, Row& row) {
  for (const auto& [offset, value] : couplings) {
    row.set({offset.lattice, {site.index[0] + offset.index[0], site.index[1] + offset.index[1], 0}}, value);
  }
}

/// curl curl u + ∇p = f and div u = 0, with lowest-order Nédélec elements and linear multipliers.
class NedelecMaxwell : public Discretisation {
 public:
  NedelecMaxwell(int cells, bool manufactured, const Comm& comm)
      : Discretisation(Numbering({{0, {cells, cells - 1, 1}, 1},
                                  {0, {cells - 1, cells, 1}},
                                  {0, {cells, cells, 1}},
                                  {1, {cells - 1, cells - 1, 1}, 1}},
                                 2, cells, 10, comm)),
        cells_(cells),
        manufactured_(manufactured) {
    for (int lattice = 0; lattice <= nodeLattice; ++lattice) {
      system_[lattice] = couplingsOf(lattice, 2, [this](const Triangle& triangle, int i, int j) -> double {
        if (i < nodeLattice && j < nodeLattice) return triangle.curl(i) * triangle.curl(j) * cells_ * cells_;
        return i < nodeLattice || j < nodeLattice
                   ? triangle.coupling(std::min(i, j), std::max(i, j) - nodeLattice)
                   : 0;
      });
      mass_[lattice] = couplingsOf(lattice, 24, [](const Triangle& triangle, int i, int j) {
        return i < nodeLattice && j < nodeLattice ? triangle.mass(i, j) : 0;
      });
    }
  }

  void stencil(const Site& site, Row& row) const override { place(system_[site.lattice], site, row); }

  /// By the rule on the three midpoints of each triangle, which is exact for quadratics.
  double load(const Site& site) const override {
    double sum = 0;
    if (site.lattice == nodeLattice) return sum;
    forTrianglesAround(site, [&](const Triangle& triangle, const Pair& cell, int edge) {
      const auto [a, b] = triangle.edges[edge];
      for (int opposite = 0; opposite < 3; ++opposite) {
        std::array<double, 3> lambda{0.5, 0.5, 0.5};
        lambda[opposite] = 0;
        Vector x{};
        for (int axis = 0; axis < 2; ++axis) {
          for (int v = 0; v < 3; ++v)
            x[axis] += lambda[v] * (cell[axis] + triangle.vertices[v][axis]) / cells_;
        }
        const Vector f = force(x[0], x[1]);
        for (int axis = 0; axis < 2; ++axis) {
          sum +=
              f[axis] * (lambda[a] * triangle.gradients[b][axis] - lambda[b] * triangle.gradients[a][axis]);
        }
      }
    });
    return sum / (6 * cells_);
  }

  /// An edge's unknown is the integral of the field along it, here by Simpson's rule.
  double exact(const Site& site) const override {
    const Point start = nodePosition(site);
    if (site.lattice == nodeLattice)
      return manufactured_ ? std::sin(M_PI * start[0]) * std::sin(M_PI * start[1]) : 0;
    const Vector step{direction[site.lattice][0] / cells_, direction[site.lattice][1] / cells_};
    const auto along = [&](double t) {
      const Vector u = field(start[0] + t * step[0], start[1] + t * step[1]);
      return u[0] * step[0] + u[1] * step[1];
    };
    return (along(0) + 4 * along(0.5) + along(1)) / 6;
  }
  bool hasExactSolution() const override { return true; }

  std::vector<AuxiliaryMatrix> auxiliaryMatrices() const override {
    const auto gradient = [](const Site& edge, Row& row) {
      const int x = edge.index[0] + origin[edge.lattice][0] - origin[nodeLattice][0];
      const int y = edge.index[1] + origin[edge.lattice][1] - origin[nodeLattice][1];
      row.set({nodeLattice, {x, y, 0}}, -1);
      row.set({nodeLattice, {x + direction[edge.lattice][0], y + direction[edge.lattice][1], 0}}, 1);
    };
    return {
        {"Mass Matrix", 0, 0, [this](const Site& edge, Row& row) { place(mass_[edge.lattice], edge, row); }},
        {"Discrete Gradient", 0, 1, gradient}};
  }

  Point nodePosition(const Site& site) const override {
    return {(site.index[0] + origin[site.lattice][0]) / cells_,
            (site.index[1] + origin[site.lattice][1]) / cells_, 0};
  }
  bool hasNodes() const override { return true; }

 private:
  Vector field(double x, double y) const {
    if (!manufactured_) return {y * (1 - y), x * (1 - x)};
    return {std::cos(M_PI * x) * std::sin(M_PI * y), -std::sin(M_PI * x) * std::cos(M_PI * y)};
  }

  Vector force(double x, double y) const {
    if (!manufactured_) return {2, 2};
    // curl curl u = 2π²u, and ∇p = π(u₁, −u₂).
    const Vector u = field(x, y);
    return {(2 * M_PI + 1) * M_PI * u[0], (2 * M_PI - 1) * M_PI * u[1]};
  }

  double cells_;
  bool manufactured_;
  std::array<Couplings, 4> system_;
  std::array<Couplings, 4> mass_;
};

}  // namespace

std::unique_ptr<Discretisation> nedelecMaxwell(int cells, bool manufactured, const Comm& comm) {
  return std::make_unique<NedelecMaxwell>(cells, manufactured, comm);
}

}  // namespace Pommel::Gallery
