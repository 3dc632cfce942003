#include <tuple>

#include "pommel/unknowns/node_labels.hpp"

namespace Pommel {
namespace {

/// Entries that vanish by symmetry, as along a flat boundary, leave the rows of a node at least this share of
/// their columns in common.
constexpr double leastOverlap = 0.7;
/// The components of a node share its Laplacian, and differ by one derivative each.
constexpr double leastLikeness = 0.1;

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

}  // namespace

void joinSingleRows(const Matrix& a, const Nodes& nodes, Buffer<int>& leaders) {
  SingleRows(a, nodes).join(leaders);
}

}  // namespace Pommel
