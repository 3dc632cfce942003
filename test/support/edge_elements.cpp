#include "support/edge_elements.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace Pommel::Test {
namespace {

using Index = std::array<int, 3>;
using Edge = std::pair<int, int>;

struct Mesh {
  explicit Mesh(const EdgeElements& options) : dimension(options.dimension), cells(options.cells) {
    Random random(1);
    const int count = static_cast<int>(std::lround(std::pow(cells + 1, dimension)));
    points = Dense(count, dimension);
    for (int v = 0; v < count; ++v) {
      const Index index = indexOf(v);
      for (int d = 0; d < dimension; ++d) points(v, d) = (index[d] + uniform(random, -0.2, 0.2)) / cells;
      const bool isHole = options.hasHole && index[0] == cells / 2 && index[1] == cells / 2;
      if (*std::max_element(index.begin(), index.end()) < cells && !isHole) addCell(v);
    }
  }

  Index indexOf(int v) const {
    return {v % (cells + 1), v / (cells + 1) % (cells + 1), v / (cells + 1) / (cells + 1)};
  }

  /// One simplex for each order of the axes.
  void addCell(int corner) {
    std::vector<int> steps{1, cells + 1, (cells + 1) * (cells + 1)};
    steps.resize(dimension);
    do {
      std::vector<int>& simplex = simplices.emplace_back(1, corner);
      for (const int step : steps) simplex.push_back(simplex.back() + step);
    } while (std::next_permutation(steps.begin(), steps.end()));
  }

  /// Whether both lie in one side of the box.
  bool onBoundary(int v, int w) const {
    for (int d = 0; d < dimension; ++d) {
      if (indexOf(v)[d] == indexOf(w)[d] && indexOf(v)[d] % cells == 0) return true;
    }
    return false;
  }

  double distance(int v, int w) const {
    return frobenius(points.part(v, 0, 1, dimension) - points.part(w, 0, 1, dimension));
  }

  /// The inner products of the gradients of a simplex's barycentric coordinates, and its volume up to a
  /// factor.
  std::pair<Dense, double> geometry(const std::vector<int>& simplex) const {
    Dense corners(dimension + 1, dimension + 1, 1);
    for (int i = 0; i <= dimension; ++i) corners.place(i, 0, points.part(simplex[i], 0, 1, dimension));
    const Dense gradients = inverse(corners).part(0, 0, dimension, dimension + 1);
    double volume = 1;
    for (const auto& value : eigenvalues(corners)) volume *= std::abs(value);
    return {transpose(gradients) * gradients, volume};
  }

  int dimension;
  int cells;
  Dense points;
  std::vector<std::vector<int>> simplices;
};

struct Unknown {
  int index;
  double factor;
  bool fixed;
};

class Assembly {
 public:
  explicit Assembly(const EdgeElements& options) : options_(options), mesh_(options) {
    for (const auto& simplex : mesh_.simplices) {
      for (const auto& [a, b] : localEdges()) edges_[{simplex[a], simplex[b]}] = {};
    }
    Random random(2);
    for (auto& [ends, unknown] : edges_) {
      const double size = options.scaledByLength ? mesh_.distance(ends.first, ends.second) : 1;
      unknown = number(std::copysign(size, uniform(random)), mesh_.onBoundary(ends.first, ends.second));
    }
    result.edges = result.k.size();
    for (int v = 0; v < mesh_.points.rows(); ++v) nodes_.push_back(number(1, mesh_.onBoundary(v, v)));
    result.k.columns = result.k.size();
    for (const auto& simplex : mesh_.simplices) addSimplex(simplex);
  }

  EdgeElements::Assembled result{};

 private:
  std::vector<Edge> localEdges() const {
    std::vector<Edge> edges;
    for (int b = 1; b <= mesh_.dimension; ++b) {
      for (int a = 0; a < b; ++a) edges.emplace_back(a, b);
    }
    return edges;
  }

  Unknown number(double factor, bool onBoundary) {
    const Unknown unknown{result.k.size(), factor,
                          onBoundary && options_.boundary != EdgeElements::Boundary::Natural};
    if (!unknown.fixed) result.k.rows.emplace_back();
    if (unknown.fixed && options_.boundary == EdgeElements::Boundary::IdentityRows)
      result.k.rows.push_back({{unknown.index, 1.0}});
    return unknown;
  }

  void add(const Unknown& row, const Unknown& column, double value) {
    if (!row.fixed && !column.fixed)
      result.k.rows[row.index][column.index] += row.factor * column.factor * value;
  }

  /// The edge from a to b has the function λa∇λb − λb∇λa.
  void addSimplex(const std::vector<int>& simplex) {
    const std::pair<Dense, double> geometry = mesh_.geometry(simplex);
    const Dense& g = geometry.first;
    const Index cell = mesh_.indexOf(simplex[0]);
    const double stiffness = geometry.second * (2 * cell[0] < mesh_.cells ? options_.contrast : 1);
    const int corners = mesh_.dimension + 1;
    const double share =
        geometry.second * (2 * cell[1] < mesh_.cells ? std::sqrt(options_.contrast) : 1) / corners;
    const auto term = [&](int i, int j, int k, int l) {
      return (i == j ? 2 : 1) * g(k, l) * share / (corners + 1);
    };
    for (const auto& [a, b] : localEdges()) {
      const Unknown& edge = edges_.at({simplex[a], simplex[b]});
      for (const auto& [c, d] : localEdges()) {
        const double mass = term(a, c, b, d) - term(a, d, b, c) - term(b, c, a, d) + term(b, d, a, c);
        add(edge, edges_.at({simplex[c], simplex[d]}),
            4 * stiffness * (g(a, c) * g(b, d) - g(a, d) * g(b, c)) + options_.mass * mass);
      }
      for (int v = 0; v < corners; ++v) {
        add(edge, nodes_[simplex[v]], share * (g(b, v) - g(a, v)));
        add(nodes_[simplex[v]], edge, share * (g(b, v) - g(a, v)));
      }
    }
  }

  const EdgeElements& options_;
  Mesh mesh_;
  std::map<Edge, Unknown> edges_;
  std::vector<Unknown> nodes_;
};

}  // namespace

EdgeElements::Assembled EdgeElements::assemble() const { return Assembly(*this).result; }

}  // namespace Pommel::Test
