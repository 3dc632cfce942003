#include "pommel/unknowns/site_finder.hpp"

#include <array>

#include "pommel/unknowns/components.hpp"
#include "pommel/unknowns/node_guess.hpp"
#include "pommel/unknowns/quantities.hpp"

namespace Pommel {
namespace {

/// Whether sampled rows share their stored columns with more than the three of one vector in space.
bool hasWideNodes(const Matrix& a, const NodeKeys& keys) {
  const int n = a.rows().size();
  double balance = 0;
  for (int i = 0; i < n; i += 1 + n / 101) {
    int twins = 0;
    a.entries().visit(i, [&](int j, double) { twins += j < n && keys[j] == keys[i] ? 1 : 0; });
    // A second, linear, field shares only the vertices, and a quarter of the nodes are those.
    balance += twins > 3 ? 9 : -1;
  }
  return sumAll(a.comm(), balance) > 0;
}

std::optional<NodeGuess> nodesByValues(const Matrix& a) {
  const Repetition& repetition = a.repetition();
  if (repetition.scalar.is_null()) return {};
  const Strides& strides = repetition.strides;
  const auto places = mirror<HostArray<int>>(strides.places);
  copyValues(places, strides.places);
  NodeGuess guess{strides.count, Buffer<int>(a.rows().size(), -1), Buffer<int>(a.rows().size(), -1)};
  for (int node = 0; node < repetition.scalar->rows().size(); ++node) {
    const auto row = [&](int c) {
      return strides.isIrregular() ? places(std::size_t{1} * node * strides.count + c)
                                   : node * strides.nodeStride + c * strides.componentStride;
    };
    for (int c = 0; c < strides.count && a.entries().length(row(0)) > 1; ++c) {
      guess.leaders[row(c)] = row(0);
      guess.components[row(c)] = c;
    }
  }
  return guess;
}

/// Where zeros were pruned, the rows of a node have different columns. But the components may all count the
/// nodes alike, and then the k-th rows of all components meet much the same nodes.
std::optional<NodeGuess> nodesByCounting(const Matrix& a, const Buffer<int>& components,
                                         const Buffer<char>& members) {
  constexpr double leastSharedNodes = 0.6;
  const int n = a.rows().size();
  const int width = static_cast<int>(maxAll(
                        a.comm(), n > 0 ? *std::max_element(components.begin(), components.end()) : 0)) +
                    1;
  std::vector<Buffer<int>> rowsOf(width);
  Buffer<int> node(n);
  for (int i = 0; i < n; ++i) {
    node[i] = static_cast<int>(rowsOf[components[i]].size());
    rowsOf[components[i]].push_back(i);
  }
  const auto isFull = [&](const Buffer<int>& rows) { return rows.size() == rowsOf[0].size(); };
  if (!onEveryRank(a.comm(), std::all_of(rowsOf.begin(), rowsOf.end(), isFull))) return {};
  double balance = 0;
  for (int at = 0; at < n / width; at += 1 + n / width / 101) {
    std::vector<int> met;
    a.entries().visit(rowsOf[0][at], [&](int j, double) { met.push_back(j < n ? node[j] : -1); });
    a.entries().visit(rowsOf[width - 1][at], [&](int j, double) {
      if (j < n)
        balance += (std::find(met.begin(), met.end(), node[j]) != met.end() ? 1 : 0) - leastSharedNodes;
    });
  }
  if (!(sumAll(a.comm(), balance) > 0)) return {};
  NodeGuess guess{width, Buffer<int>(n, -1), Buffer<int>(n, -1)};
  Buffer<int> leaders(n / width, -1);
  for (int i = 0; i < n; ++i) {
    if (members[i] == 0) continue;
    if (leaders[node[i]] < 0) leaders[node[i]] = i;
    guess.leaders[i] = leaders[node[i]];
    guess.components[i] = components[i];
  }
  return guess;
}

std::optional<NodeGuess> guessNodes(const Matrix& a, const std::vector<NodeKeys>& keys,
                                    const Buffer<char>& members, bool alone) {
  for (const NodeKeys& list : keys) {
    if (std::optional<NodeGuess> guess = nodesByKeys(a, list, members)) return guess;
  }
  if (alone) {
    if (std::optional<NodeGuess> guess = nodesByValues(a)) return guess;
  }
  return nodesByKeys(a, patternKeys(a), members);
}

void findNodesOf(const Matrix& a, const std::vector<NodeKeys>& keys, const GlobalIds& ids, int index,
                 Sites& sites) {
  const int n = a.rows().size();
  Quantity& quantity = sites.quantities[index];
  const bool alone = sites.quantities.size() == 1;
  Buffer<char> members(n);
  for (int i = 0; i < n; ++i) members[i] = sites.quantity[i] == index && a.entries().length(i) > 1 ? 1 : 0;
  // The unknowns of a mass matrix need no coarse grid, and are fluxes as often as not.
  const bool massLike = quantity.kind == Quantity::Kind::MassLike || (alone && a.sample().isMassLike());
  std::optional<NodeGuess> guess = massLike ? std::nullopt : guessNodes(a, keys, members, alone);
  if (massLike && alone) guess = nodesByValues(a);
  const Buffer<int> components = guess || massLike || !alone ? Buffer<int>() : findCoupledComponents(a, ids);
  // Only elements of higher order need their nodes.
  if (!guess && onAnyRank(a.comm(), !components.empty()) && a.sample().hasManyPositiveLinks())
    guess = nodesByCounting(a, components, members);
  std::array<double, 3> counts{};
  auto& [unknowns, nodes, width] = counts;
  for (int i = 0; i < n; ++i) {
    unknowns += sites.quantity[i] == index ? 1 : 0;
    if (members[i] == 0) continue;
    sites.leader[i] = guess ? guess->leaders[i] : i;
    sites.component[i] = guess ? guess->components[i] : (components.empty() ? 0 : components[i]);
    nodes += sites.leader[i] == i ? 1 : 0;
    width = std::max(width, sites.component[i] + 1.0);
  }
  sumAll(a.comm(), counts.data(), 2);
  // A diagonal block has no nodes, however its entries repeat.
  if (nodes == 0) guess.reset();
  quantity.width = guess ? guess->width : static_cast<int>(std::max(maxAll(a.comm(), width), 1.0));
  quantity.unknowns = static_cast<GlobalOrdinal>(unknowns);
  quantity.nodes = guess || quantity.width == 1 ? static_cast<GlobalOrdinal>(nodes) : 0;
}

}  // namespace

Sites findSites(const BlockMatrix& k, const Buffer<char>& fixed, const std::vector<NodeKeys>& keys,
                const GlobalIds& ids) {
  const MatrixPtr& a = k.block(0, 0);
  const bool wide = !a.is_null() && !keys.empty() && k.fieldCount() > 1 && hasWideNodes(*a, keys.back());
  Sites sites = findQuantities(k, fixed, wide);
  sites.quantities[0].unknowns = k.field(0).globalSize();
  for (int index = 0; index < static_cast<int>(sites.quantities.size()) && !a.is_null(); ++index)
    findNodesOf(*a, keys, ids, index, sites);
  return sites;
}

SitesPtr sitesOf(const Matrix& a) {
  if (a.rows().sites()) return a.rows().sites();
  return std::make_shared<Sites>(
      findSites(*singleBlock(Teuchos::rcpFromRef(a)), Buffer<char>(a.rows().size()), {}));
}

std::optional<Nodes> nodesOf(const Matrix& a, const Sites& sites) {
  const Quantity* field = sites.vectorField();
  if (field == nullptr || field->width > 3) return {};
  return numberedNodes(a, field->width, sites.leader, sites.component, true);
}

}  // namespace Pommel
