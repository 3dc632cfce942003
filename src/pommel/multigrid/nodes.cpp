#include "pommel/multigrid/nodes.hpp"

#include <array>
#include <tuple>

#include "pommel/multigrid/node_labels.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// Entries that vanish by symmetry, as along a flat boundary, leave the rows of a node at least this share of
/// their columns in common.
constexpr double leastOverlap = 0.7;
/// The components of a node share its Laplacian, and differ by one derivative each.
constexpr double leastLikeness = 0.1;
/// Of the sampled rows, this share must have twins. Among the unknowns of edge elements or fluxes, few do.
constexpr double leastTwinShare = 0.3;

std::uint64_t patternHash(const Rows& rows, int i) {
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  const int* columns = rows.columns.data();
  for (int k = rows.starts(i), end = rows.starts(i + 1); k < end; ++k) {
    std::uint32_t bits = static_cast<std::uint32_t>(columns[k]) * 0x9E3779B1U;
    bits = (bits ^ bits >> 15) * 0x85EBCA77U;
    first += bits ^ bits >> 13;
    second += static_cast<std::uint32_t>(columns[k]);
  }
  return std::uint64_t{first} << 32 | second;
}

/// 2 or 3 if most rows are one of that many with the same columns, and 0 otherwise.
int sampledWidth(const Matrix& a) {
  const Rows& rows = a.entries();
  std::array<double, 4> counts{};
  for (int i = 0; i < rows.count(); i += 1 + rows.count() / 127) {
    if (rows.length(i) < 2) continue;
    const std::uint64_t own = patternHash(rows, i);
    int twins = 0;
    rows.visit(i, [&](int j, double) {
      twins +=
          j < rows.count() && rows.length(j) == rows.length(i) && twins < 4 && patternHash(rows, j) == own
              ? 1
              : 0;
    });
    ++counts[twins == 2 || twins == 3 ? twins : 0];
  }
  sumAll(a.comm(), counts.data(), 4);
  const int width = counts[3] >= counts[2] / 2 ? 3 : 2;
  return counts[width] > leastTwinShare * (counts[0] + counts[2] + counts[3]) ? width : 0;
}

/// For each row the first row of its node, or −1 for a lone diagonal entry. Only `width` rows with the same
/// columns make a node here. More would be several nodes in the same cells, as at a corner.
Buffer<int> joinEqualRows(const Rows& rows, int width) {
  const int n = rows.count();
  std::size_t slots = 16;
  while (slots < std::size_t{3} * n / 2) slots *= 2;
  Buffer<int> table(slots, -1);
  Buffer<std::uint64_t> hashes(n);
  forEachOnHost(n, [&](int i) { hashes[i] = patternHash(rows, i); });
  Buffer<int> leaders(n, -1);
  Buffer<int> sizes(n);
  for (int i = 0; i < n; ++i) {
    if (rows.length(i) < 2) continue;
    std::size_t slot = scrambled(hashes[i]) >> 20 & (slots - 1);
    while (table[slot] >= 0 && hashes[table[slot]] != hashes[i]) slot = (slot + 1) & (slots - 1);
    if (table[slot] < 0) table[slot] = i;
    ++sizes[leaders[i] = table[slot]];
  }
  for (int i = 0; i < n; ++i) {
    if (leaders[i] >= 0 && sizes[leaders[i]] != width) leaders[i] = i;
  }
  return leaders;
}

/// Joins the rows that are nodes of their own, now that their components are known. Those of one node have
/// nearly the same columns, and like entries within their own components.
class SingleRows {
 public:
  SingleRows(const Matrix& a, const Nodes& nodes)
      : rows_(a.entries()),
        nodes_(nodes),
        single_(rows_.count()),
        marks_(nodes.slots.size(), -1),
        profile_(nodes.extendedCount()) {
    for (int node = 0; node < nodes.layout.size(); ++node) {
      const int* own = &nodes.rows[std::size_t{1} * node * nodes.width];
      if (std::count(own, own + nodes.width, -1) > 0) single_[*std::max_element(own, own + nodes.width)] = 1;
    }
  }

  /// The surest nodes come first, so that one that lacks a component finds no row left to take from a
  /// neighbour.
  void join(Buffer<int>& leaders) {
    std::vector<Candidate> candidates;
    for (int i = 0; i < rows_.count(); ++i) {
      if (single_[i] != 0) addCandidates(i, candidates);
    }
    std::sort(candidates.begin(), candidates.end());
    Buffer<char> held(rows_.count());
    for (int i = 0; i < rows_.count(); ++i)
      held[i] = static_cast<char>(single_[i] != 0 ? 1 << componentOf(i) : 0);
    const auto leaderOf = [&](int i) {
      while (leaders[i] != i) i = leaders[i];
      return i;
    };
    for (const auto& [unlikeness, i, j] : candidates) {
      const int first = leaderOf(i);
      const int second = leaderOf(j);
      if ((held[first] & held[second]) != 0) continue;
      held[first] = static_cast<char>(held[first] | held[second]);
      leaders[second] = first;
    }
    for (int i = 0; i < rows_.count(); ++i) leaders[i] = single_[i] != 0 ? leaderOf(i) : leaders[i];
  }

 private:
  /// How unlike two rows are, and the rows.
  using Candidate = std::tuple<double, int, int>;

  void addCandidates(int i, std::vector<Candidate>& candidates) {
    double squares = 0;
    rows_.visit(i, [&](int j, double) { marks_[j] = i; });
    forEachOwnEntry(i, [&](int node, double value) { squares += (profile_[node] = value) * value; });
    rows_.visit(i, [&](int j, double) {
      if (j >= i || single_[j] == 0 || componentOf(j) == componentOf(i)) return;
      const double shared = overlap(i, j);
      const double like = shared > leastOverlap ? likeness(j, squares) : -1;
      if (like > leastLikeness) candidates.emplace_back((1 - shared) / (1 - leastOverlap) + 1 - like, j, i);
    });
    forEachOwnEntry(i, [&](int node, double) { profile_[node] = 0; });
  }

  int componentOf(int i) const { return nodes_.slots[i] & 3; }

  /// The entries in the row's own component, at the complete nodes of this rank.
  template <class Visitor>
  void forEachOwnEntry(int i, const Visitor& visit) const {
    rows_.visit(i, [&](int j, double value) {
      if (j < rows_.count() && nodes_.slots[j] >= 0 && single_[j] == 0 && componentOf(j) == componentOf(i))
        visit(nodes_.slots[j] >> 2, value);
    });
  }

  /// The share of the longer row's columns that both have, if that can be enough.
  double overlap(int i, int j) const {
    const double longer = std::max(rows_.length(i), rows_.length(j));
    if (std::min(rows_.length(i), rows_.length(j)) <= leastOverlap * longer) return 0;
    int shared = 0;
    rows_.visit(j, [&](int column, double) { shared += marks_[column] == i ? 1 : 0; });
    return shared / longer;
  }

  /// 1 for the same entries as the profile's, and 0 for unrelated ones.
  double likeness(int j, double squares) const {
    double product = 0;
    forEachOwnEntry(j, [&](int node, double value) {
      product += value * profile_[node];
      squares += value * value;
    });
    return squares > 0 ? 2 * product / squares : 1;
  }

  const Rows& rows_;
  const Nodes& nodes_;
  Buffer<char> single_;

  Buffer<int> marks_;
  Values profile_;
};

/// Collective.
Nodes numbered(const Matrix& a, int width, const Buffer<int>& leaders, Buffer<int> components, bool reorder) {
  const int n = a.rows().size();
  Buffer<int> order;
  for (int i = 0; i < n; ++i) {
    if (leaders[i] == i) order.push_back(i);
  }
  if (reorder) order = localOrder(a.entries(), std::move(order));
  Nodes nodes{
      width, Layout(a.comm(), static_cast<int>(order.size())), Buffer<int>(order.size() * width, -1), {}, {}};
  Buffer<GlobalOrdinal> ids(n, -1);
  for (int node = 0; node < nodes.layout.size(); ++node) ids[order[node]] = nodes.layout.first() + node;
  for (int i = 0; i < n; ++i) {
    if (leaders[i] < 0) continue;
    ids[i] = ids[leaders[i]];
    nodes.rows[static_cast<std::size_t>(ids[i] - nodes.layout.first()) * width + components[i]] = i;
  }
  ids = a.halo().extended(std::move(ids));
  components = a.halo().extended(std::move(components));
  GlobalIds remote;
  std::copy_if(ids.begin() + n, ids.end(), std::back_inserter(remote),
               [](GlobalOrdinal id) { return id >= 0; });
  const GhostList ghosts(nodes.layout, std::move(remote));
  nodes.ghosts = ghosts.ids();
  nodes.slots.resize(ids.size());
  for (std::size_t j = 0; j < ids.size(); ++j)
    nodes.slots[j] = ids[j] < 0 ? -1 : 4 * ghosts.index(ids[j]) + components[j];
  return nodes;
}

}  // namespace

Buffer<int> Nodes::components(int rowCount) const {
  Buffer<int> labels(rowCount);
  for (int i = 0; i < rowCount; ++i) labels[i] = slots[i] < 0 ? 0 : slots[i] & 3;
  return labels;
}

std::optional<Nodes> findNodes(const Matrix& a) {
  const int width = sampledWidth(a);
  if (width == 0) return {};
  const int n = a.rows().size();
  Buffer<int> leaders = joinEqualRows(a.entries(), width);
  // For a start, a node's components are its rows in their order.
  Buffer<int> components(n);
  Buffer<char> seen(n);
  for (int i = 0; i < n; ++i) components[i] = leaders[i] >= 0 ? seen[leaders[i]]++ : 0;
  Nodes nodes = numbered(a, width, leaders, std::move(components), false);
  if (!labelComponents(a, nodes)) return {};
  SingleRows(a, nodes).join(leaders);
  return numbered(a, width, leaders, nodes.components(n), true);
}

}  // namespace Pommel
