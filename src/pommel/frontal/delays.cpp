// An eliminated unknown that joins two groups of constraints gives a pivot to one constraint, and merges the
// groups. One that meets a single constraint gives it a pivot outright. For a flux between two cells that
// rule is exact (de Niet and Wubs 2009), and for wider couplings it holds but for accidents.
#include <cmath>
#include <numeric>

#include "pommel/frontal/node_order.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// Dividing by a smaller diagonal entry would cost single precision two of its digits.
constexpr double smallDiagonal = 0.01;
/// The square of a weaker link is no pivot.
constexpr double strongLink = 0.04;
constexpr double roundingLink = 1e-10;

/// Each group of constraints has one that still waits for its pivot.
class Groups {
 public:
  Groups(const Buffer<int>& positionOf, const Buffer<char>& waits)
      : positionOf_(positionOf),
        waits_(waits),
        ground_(static_cast<int>(waits.size())),
        parent_(ground_ + 1),
        ready_(ground_, -1) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  /// Row i is eliminated at `position`.
  void eliminate(const Rows& a, int i, int position) {
    int links = 0;
    int first = -1;
    int second = -1;
    int weak = -1;
    a.visit(i, [&](int j, double value) {
      if (waits_[j] == 0) return;
      const int group = find(j);
      if (group != ground_) ready_[group] = position;
      links += std::abs(value) > roundingLink ? 1 : 0;
      if (std::abs(value) < strongLink) return void(weak = std::abs(value) > roundingLink ? group : weak);
      if (group == first || group == second) return;
      if (first < 0 || comesBefore(group, first)) {
        second = std::exchange(first, group);
      } else if (second < 0 || comesBefore(group, second)) {
        second = group;
      }
    });
    if (first < 0) return;
    if (second < 0) second = links == 1 ? ground_ : (weak != first ? weak : -1);
    if (second >= 0 && first != ground_) parent_[first] = second;
    if (second >= 0 && second != ground_) ready_[second] = position;
  }

  /// The position after which a constraint has its pivot, or after which it gets no more; −1 if nothing
  /// reached it.
  int ready(int i) const { return ready_[i]; }

 private:
  int find(int i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }
  bool comesBefore(int i, int j) const {
    return i != ground_ && (j == ground_ || positionOf_[i] < positionOf_[j]);
  }

  const Buffer<int>& positionOf_;
  const Buffer<char>& waits_;
  int ground_;
  Buffer<int> parent_;
  Buffer<int> ready_;
};

/// Delays the rows that wait, and leaves waiting only those that none of the others reached.
Buffer<int> delayedOnce(const Rows& a, const NodeLinks& graph, const Buffer<int>& order,
                        Buffer<char>& waits) {
  Buffer<int> positionOf(a.count());
  for (int k = 0; k < graph.count(); ++k) graph.visitRows(order[k], [&](int i) { positionOf[i] = k; });
  Groups groups(positionOf, waits);
  for (int k = 0; k < graph.count(); ++k) {
    graph.visitRows(order[k], [&](int i) {
      if (waits[i] == 0) groups.eliminate(a, i, k);
    });
  }
  Buffer<std::pair<int, int>> moved;
  Buffer<char> stays(graph.count(), 1);
  for (int k = 0; k < graph.count(); ++k) {
    int last = -1;
    graph.visitRows(order[k], [&](int i) { last = std::max(last, groups.ready(i)); });
    if (last <= k) continue;
    moved.emplace_back(last, k);
    stays[k] = 0;
  }
  for (int i = 0; i < a.count(); ++i) waits[i] = waits[i] != 0 && groups.ready(i) < 0 ? 1 : 0;
  std::sort(moved.begin(), moved.end());
  Buffer<int> delayed;
  delayed.reserve(graph.count());
  auto next = moved.begin();
  for (int k = 0; k < graph.count(); ++k) {
    if (stays[k] != 0) delayed.push_back(order[k]);
    for (; next != moved.end() && next->first == k; ++next) delayed.push_back(order[next->second]);
  }
  return delayed;
}

}  // namespace

Buffer<int> withConstraintsDelayed(const Rows& a, const NodeLinks& graph, Buffer<int> order) {
  Buffer<char> waits(a.count());
  for (int i = 0; i < a.count(); ++i) waits[i] = std::abs(entryAt(a, i, i)) < smallDiagonal ? 1 : 0;
  // The second round is for constraints on constraints.
  for (int round = 0; round < 2 && std::count(waits.begin(), waits.end(), 1) > 0; ++round)
    order = delayedOnce(a, graph, order, waits);
  return order;
}

}  // namespace Pommel
