#include "pommel/multigrid/vertices.hpp"

#include <array>
#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

/// A link may be missing where its entries vanish by symmetry.
constexpr double toleratedShare = 0.05;
/// Vertices are an eighth of the nodes in space, and more along boundaries. With linear elements nearly all
/// nodes are.
constexpr double greatestVertexShare = 0.4;
/// On hexahedra four nodes in seven lie on a face or in a cell. On tetrahedra only a few seem to.
constexpr double leastFaceShare = 0.25;

/// A link to a prescribed end of an edge is a tenth of the diagonal or more.
constexpr double toleratedImbalance = 0.05;

/// In the same cells, an edge's diagonal entry is at least twice that of a vertex at its end.
constexpr double softVertex = 1.9;

/// The nodes' links, with the rows of the ghosts.
class Neighbourhoods {
 public:
  explicit Neighbourhoods(const Matrix& graph)
      : own_(graph.entries()), marks_(graph.halo().extendedSize() + 1, -1) {
    const Halo& halo = graph.halo();
    const GhostList numbering(graph.columns(), halo.ghosts());
    // A node that no node of this rank touches gets the last, unused, index.
    remote_ = ghostRows(halo, fetchGhostRows(halo, graph), [&](GlobalOrdinal id) {
      const bool known =
          graph.columns().owns(id) || std::binary_search(halo.ghosts().begin(), halo.ghosts().end(), id);
      return known ? numbering.index(id) : halo.extendedSize();
    });
  }

  int degree(int node) const {
    return node < own_.count() ? own_.length(node) : remote_.length(node - own_.count());
  }

  /// Calls `visit(node)` for each of this rank's nodes that is `wanted`, and whose neighbours are among those
  /// of `centre`.
  template <class Wanted, class Visitor>
  void forEachCovered(int centre, const Wanted& wanted, const Visitor& visit) {
    const Rows& rows = centre < own_.count() ? own_ : remote_;
    const int row = centre < own_.count() ? centre : centre - own_.count();
    rows.visit(row, [&](int j, double) { marks_[j] = centre; });
    rows.visit(row, [&](int node, double) {
      if (node >= own_.count() || node == centre || degree(node) > degree(centre) || !wanted(node)) return;
      int missing = 0;
      own_.visit(node, [&](int j, double) { missing += marks_[j] != centre ? 1 : 0; });
      if (missing <= toleratedShare * degree(node)) visit(node);
    });
  }

 private:
  const Rows& own_;
  Rows remote_;
  Buffer<int> marks_;
};

/// 1 for the vertices, among this rank's nodes and its ghosts.
Buffer<char> findVertices(const Matrix& graph, const Values& stiffness, Neighbourhoods& links) {
  const int n = graph.rows().size();
  Buffer<char> vertex(n, 1);
  Buffer<std::pair<int, int>> byDegree;
  for (int node = 0; node < graph.halo().extendedSize(); ++node)
    byDegree.emplace_back(-links.degree(node), node);
  std::sort(byDegree.begin(), byDegree.end());
  // What covers a node also covers all that the node covers.
  for (const auto& item : byDegree) {
    const int centre = item.second;
    const auto wanted = [&](int node) {
      return vertex[node] != 0 &&
             (links.degree(node) < links.degree(centre) || stiffness[node] > softVertex * stiffness[centre]);
    };
    if (centre >= n || vertex[centre] != 0)
      links.forEachCovered(centre, wanted, [&](int node) { vertex[node] = 0; });
  }
  // A vertex on a ridge may have all its cells in common with another. The edge between them then lies in
  // just those cells too.
  for (int centre = 0; centre < n; ++centre) {
    const auto wanted = [&](int node) {
      return std::abs(links.degree(node) - links.degree(centre)) <=
                 2 * toleratedShare * links.degree(centre) &&
             stiffness[node] > softVertex * stiffness[centre];
    };
    bool suspect = false;
    if (vertex[centre] == 0)
      graph.entries().visit(centre, [&](int node, double link) { suspect |= link < 0 && wanted(node); });
    if (suspect) links.forEachCovered(centre, wanted, [&](int) { vertex[centre] = 1; });
  }
  return graph.halo().extended(std::move(vertex));
}

/// The mean of each node's diagonal entries, for this rank's nodes and its ghosts.
Values nodeStiffness(const Matrix& a, const Nodes& nodes, const Halo& halo) {
  Values sums(nodes.layout.size());
  Values counts(sums.size());
  for (int i = 0; i < a.rows().size(); ++i) {
    if (nodes.slots[i] < 0) continue;
    sums[nodes.slots[i] >> 2] += a.diagonal()[i];
    ++counts[nodes.slots[i] >> 2];
  }
  for (std::size_t node = 0; node < sums.size(); ++node) sums[node] /= counts[node];
  return halo.extended(std::move(sums));
}

/// The vertices that a node lies between.
struct Corners {
  static constexpr int most = 8;
  int count = 0;
  std::array<int, most> vertices;
};

/// On a simplex mesh a node lies between two vertices, to which its links are the most negative. Others may
/// cover it near a boundary.
void keepEnds(const Rows& graph, int node, Corners& corners) {
  std::array<std::pair<double, int>, 2> ends{{{HUGE_VAL, -1}, {HUGE_VAL, -1}}};
  const auto* const last = corners.vertices.cbegin() + corners.count;
  graph.visit(node, [&](int j, double link) {
    if (link >= ends[1].first || std::find(corners.vertices.cbegin(), last, j) == last) return;
    ends[1] = {link, j};
    if (ends[1] < ends[0]) std::swap(ends[0], ends[1]);
  });
  if (ends[1].second < 0) return;
  corners.count = 2;
  corners.vertices = {ends[0].second, ends[1].second};
}

/// Whether row i maps a translation along its own component to zero, as away from Dirichlet boundaries.
bool isBalanced(const Matrix& a, const Nodes& nodes, int i) {
  double total = 0;
  a.entries().visit(i, [&](int j, double value) {
    total += nodes.slots[j] >= 0 && (nodes.slots[j] & 3) == (nodes.slots[i] & 3) ? value : 0;
  });
  return std::abs(total) < toleratedImbalance * a.diagonal()[i];
}

/// A row of the prolongator: `weight` at each corner. Or the row is a coarse unknown itself.
struct Interpolation {
  Corners corners{};
  double weight = 1;
  bool isCoarse = true;
};

/// `held` has a bit for each component of a node: a vertex may stand as several nodes.
Interpolation interpolationOf(const Matrix& a, const Nodes& nodes, int i, const Matrix& graph, Corners own,
                              const Buffer<char>& held, bool simplices) {
  const int around = own.count;
  int* const first = own.vertices.data();
  own.count = static_cast<int>(
      std::remove_if(first, first + own.count,
                     [&](int corner) { return (held[corner] >> (nodes.slots[i] & 3) & 1) == 0; }) -
      first);
  if (simplices && own.count > 2) keepEnds(graph.entries(), nodes.slots[i] >> 2, own);
  const int known = simplices ? own.count : around;
  const double weight = known <= 2 ? 0.5 : (known <= 4 ? 0.25 : 0.125);
  // The vertices that are missing from two, four or eight have prescribed values. If the row knows of no such
  // neighbour, a vertex was overlooked, and interpolation would lose the translations.
  if (weight * own.count < 1 && isBalanced(a, nodes, i)) return {};
  return {own, weight, false};
}

}  // namespace

Coarsening linearElements(const Matrix& a, const Nodes& nodes, const Matrix& graph) {
  const int n = graph.rows().size();
  const auto total = static_cast<double>(graph.rows().globalSize());
  Neighbourhoods links(graph);
  const Buffer<char> vertex = findVertices(graph, nodeStiffness(a, nodes, graph.halo()), links);
  if (sumAll(a.comm(), static_cast<double>(std::count(vertex.begin(), vertex.begin() + n, 1))) >
      greatestVertexShare * total)
    return {};

  Buffer<Corners> corners(n);
  for (int centre = 0; centre < graph.halo().extendedSize(); ++centre) {
    if (vertex[centre] == 0) continue;
    links.forEachCovered(
        centre, [&](int node) { return vertex[node] == 0 && corners[node].count < Corners::most; },
        [&](int node) { corners[node].vertices[corners[node].count++] = centre; });
  }
  const auto faces =
      std::count_if(corners.begin(), corners.end(), [](const Corners& own) { return own.count >= 4; });
  const bool simplices = sumAll(a.comm(), static_cast<double>(faces)) < leastFaceShare * total;

  Buffer<char> held(n);
  for (int i = 0; i < a.rows().size(); ++i) {
    if (nodes.slots[i] >= 0)
      held[nodes.slots[i] >> 2] = static_cast<char>(held[nodes.slots[i] >> 2] | 1 << (nodes.slots[i] & 3));
  }
  held = graph.halo().extended(std::move(held));

  Coarsening result;
  using Ids = std::array<GlobalOrdinal, 3>;
  Buffer<Ids> ids(n, {-1, -1, -1});
  Buffer<Interpolation> interpolations(a.rows().size());
  forEachOnHost(a.rows().size(), [&](int i) {
    const int node = nodes.slots[i] >> 2;
    if (nodes.slots[i] >= 0 && vertex[node] == 0)
      interpolations[i] = interpolationOf(a, nodes, i, graph, corners[node], held, simplices);
  });
  for (int node = 0; node < n; ++node) {
    for (int c = 0; c < nodes.width; ++c) {
      if (nodes.row(node, c) < 0 || !interpolations[nodes.row(node, c)].isCoarse) continue;
      ids[node][c] = static_cast<GlobalOrdinal>(result.components.size());
      result.components.push_back(c);
    }
  }
  const Layout coarse(a.comm(), static_cast<int>(result.components.size()));
  for (Ids& own : ids) {
    for (GlobalOrdinal& id : own) id += id >= 0 ? coarse.first() : 0;
  }
  ids = graph.halo().extended(std::move(ids));
  GlobalIds remote;
  for (std::size_t node = n; node < ids.size(); ++node)
    std::copy_if(ids[node].begin(), ids[node].end(), std::back_inserter(remote),
                 [](GlobalOrdinal id) { return id >= 0; });
  const GhostList ghosts(coarse, std::move(remote));

  RowWriter writer(a.rows().size(), std::size_t{2} * a.rows().size());
  for (int i = 0; i < a.rows().size(); writer.endRow(), ++i) {
    if (nodes.slots[i] < 0) continue;
    const int node = nodes.slots[i] >> 2;
    const int component = nodes.slots[i] & 3;
    const auto [own, weight, isCoarse] =
        ids[node][component] >= 0 ? Interpolation{{1, {node}}} : interpolations[i];
    writer.reserve(own.count);
    for (int k = 0; k < own.count; ++k) writer.push(ghosts.index(ids[own.vertices[k]][component]), weight);
  }
  result.prolongator = make<Matrix>(a.rows(), coarse, writer.finish(), ghosts.ids());
  return result;
}

}  // namespace Pommel
