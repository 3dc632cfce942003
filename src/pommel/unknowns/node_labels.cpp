#include "pommel/unknowns/node_labels.hpp"

#include <array>
#include <cmath>
#include <queue>

namespace Pommel {
namespace {

/// The other components' entries of a row cancel to this share of their size. Convection's derivative leaves
/// a little.
constexpr double cancellation = 0.02;
/// Each body needs one node to start from. Beyond this many, the rest keep the order of their rows.
constexpr int mostBodies = 64;
/// Each review peels one layer off a patch of wrong labels.
constexpr int mostReviews = 6;
/// A node moves up the queue once its support has grown this much, which keeps the queue short.
constexpr double requeueGrowth = 1.3;
/// The nodes at a ragged border were labelled on little evidence. So only the best supported one starts the
/// next rank, whose labels then grow from there.
constexpr double ghostTrust = 0.01;
/// One row alone shows no trace, so such rows come after all complete nodes that can be reached without them.
constexpr double singleRowTrust = 1e-12;

/// Whether the entries of each other component cancel in row i.
bool isConsistent(const Matrix& a, const Nodes& nodes, int i) {
  std::array<double, 4> sums{};
  double size = 0;
  a.entries().visit(i, [&](int j, double value) {
    if (nodes.slots[j] >= 0) sums[nodes.slots[j] & 3] += value;
    size += std::abs(value);
  });
  sums[nodes.slots[i] & 3] = 0;
  return std::abs(sums[0]) + std::abs(sums[1]) + std::abs(sums[2]) < cancellation * size;
}

/// Settles nodes one after the other, each by its blocks with the nodes that are settled already. With the
/// right order such a block has a large trace, from the Laplacian in the operator, and is symmetric.
class Labeller {
 public:
  Labeller(const Matrix& a, Nodes& nodes)
      : a_(a), nodes_(nodes), settled_(a.halo().extendedSize()), place_(nodes.extendedCount(), -1) {}

  void trustCompleteNodes() {
    for (int node = 0; node < nodes_.layout.size(); ++node) {
      if (isComplete(node)) markSettled(node);
    }
    spread();
    correctSingleRows();
  }

  void startAfresh() {
    for (int body = 0; body < mostBodies; ++body) {
      int node = 0;
      while (node < nodes_.layout.size() && (isSettled(node) || !isComplete(node))) ++node;
      const int rank = a_.comm()->getRank();
      const double first = minAll(a_.comm(), node < nodes_.layout.size() ? rank : HUGE_VAL);
      if (first == HUGE_VAL) break;
      if (first == rank) markSettled(node);
      spread();
    }
    correctSingleRows();
    review();
  }

 private:
  using Block = std::array<std::array<double, 3>, 3>;

  struct Verdict {
    /// Component c is the present component `order[c]`.
    std::array<int, 3> order;
    /// The lead over the second best order, from 0 to 1.
    double margin;
  };

  template <class Visitor>
  void forEachRow(int node, const Visitor& visit) const {
    for (int c = 0; c < nodes_.width; ++c) {
      if (nodes_.row(node, c) >= 0) visit(c, nodes_.row(node, c));
    }
  }
  bool isComplete(int node) const {
    int count = 0;
    forEachRow(node, [&](int, int) { ++count; });
    return count == nodes_.width;
  }
  bool isSettled(int node) const {
    bool settled = false;
    forEachRow(node, [&](int, int i) { settled = settled_[i] != 0; });
    return settled;
  }
  void markSettled(int node) {
    forEachRow(node, [&](int, int i) { settled_[i] = 1; });
  }

  /// On each rank the node with the strongest links to settled ones comes first, since a wrong label would
  /// spread. That is repeated for as long as some rank gets further.
  void spread() {
    Values trust(nodes_.layout.size());
    for (int node = 0; node < nodes_.layout.size(); ++node)
      trust[node] = isComplete(node) ? 1 : singleRowTrust;

    for (bool progress = true; onAnyRank(a_.comm(), std::exchange(progress, false));) {
      exchange();
      Values support(nodes_.layout.size());
      Values queuedAt(support.size());
      Values latest(support.size());
      std::priority_queue<std::pair<double, int>> queue;
      const auto addLink = [&](int node, int i, int j, double value) {
        support[node] += trust[node] * value * value / std::abs(a_.diagonal()[i] * a_.diagonal()[j]);
        if (support[node] > requeueGrowth * queuedAt[node])
          queue.emplace(latest[node] = queuedAt[node] = support[node], node);
      };
      const int n = a_.rows().size();
      for (int i = 0; i < n; ++i) {
        if (nodes_.slots[i] < 0 || settled_[i] != 0) continue;
        a_.entries().visit(i, [&](int j, double value) {
          if (settled_[j] != 0)
            addLink(nodes_.slots[i] >> 2, i, j < n ? j : i, j < n ? value : ghostTrust * value);
        });
      }
      while (!queue.empty()) {
        const auto [priority, node] = queue.top();
        queue.pop();
        if (isSettled(node) || priority != latest[node]) continue;
        const Verdict verdict = judge(node);
        // A close call waits for more neighbours.
        if (const double sure = verdict.margin * support[node];
            !queue.empty() && sure < queue.top().first && sure < priority) {
          queue.emplace(latest[node] = sure, node);
          continue;
        }
        settle(node, verdict);
        progress = true;
        forEachRow(node, [&](int, int i) {
          a_.entries().visit(i, [&](int j, double value) {
            if (j < n && nodes_.slots[j] >= 0 && settled_[j] == 0) addLink(nodes_.slots[j] >> 2, i, j, value);
          });
        });
      }
    }
  }

  /// Settles the doubtful nodes again, now that they see all their neighbours. The first nodes of a body or a
  /// rank
  /// were judged on the least evidence.
  void review() {
    bool changed = true;
    for (int sweep = 0; sweep < mostReviews && onAnyRank(a_.comm(), std::exchange(changed, false)); ++sweep) {
      for (int node = 0; node < nodes_.layout.size(); ++node) {
        bool doubtful = false;
        forEachRow(node, [&](int, int i) { doubtful = doubtful || !isConsistent(a_, nodes_, i); });
        if (!doubtful || !isComplete(node) || !isSettled(node)) continue;
        const Verdict verdict = judge(node);
        changed = changed || !std::is_sorted(verdict.order.begin(), verdict.order.end());
        settle(node, verdict);
      }
      correctSingleRows();
    }
  }

  /// Once all its neighbours have labels, a row is told for sure: only the entries of its own component fail
  /// to cancel, by its diagonal.
  void correctSingleRows() {
    constexpr int sweeps = 3;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for (int node = 0; node < nodes_.layout.size(); ++node) {
        if (isComplete(node)) continue;
        int* own = &nodes_.rows[std::size_t{1} * node * nodes_.width];
        const int i = std::exchange(*std::max_element(own, own + nodes_.width), -1);
        std::array<double, 4> sums{};
        a_.entries().visit(i, [&](int j, double value) {
          sums[nodes_.slots[j] & 3] += j != i && nodes_.slots[j] >= 0 ? value : 0;
        });
        const auto c =
            static_cast<int>(std::min_element(sums.begin(), sums.begin() + nodes_.width) - sums.begin());
        own[c] = i;
        nodes_.slots[i] = 4 * node + c;
      }
      exchange();
    }
  }

  void exchange() {
    if (a_.comm()->getSize() == 1) return;
    const int n = a_.rows().size();
    Buffer<int> states(n);
    for (int i = 0; i < n; ++i) states[i] = settled_[i] != 0 ? nodes_.slots[i] & 3 : -1;
    states = a_.halo().extended(std::move(states));
    for (std::size_t j = n; j < states.size(); ++j) {
      if (states[j] < 0) continue;
      settled_[j] = 1;
      nodes_.slots[j] = (nodes_.slots[j] & ~3) + states[j];
    }
  }

  Verdict judge(int node) {
    blocks_.clear();
    neighbours_.clear();
    forEachRow(node, [&](int c, int i) {
      a_.entries().visit(i, [&](int j, double value) {
        if (settled_[j] == 0 || nodes_.slots[j] >> 2 == node) return;
        int& place = place_[nodes_.slots[j] >> 2];
        if (place < 0) {
          place = static_cast<int>(blocks_.size());
          blocks_.emplace_back();
          neighbours_.push_back(nodes_.slots[j] >> 2);
        }
        blocks_[place][c][nodes_.slots[j] & 3] = value;
      });
    });
    for (const int neighbour : neighbours_) place_[neighbour] = -1;

    std::array<int, 3> order{0, 1, 2};
    std::array<int, 3> best = order;
    double highest = -HUGE_VAL;
    double second = -HUGE_VAL;
    const bool complete = isComplete(node);
    do {
      const double own = score(order, complete);
      if (own > highest) best = order;
      second = std::max(second, std::min(highest, own));
      highest = std::max(highest, own);
    } while (std::next_permutation(order.begin(), order.begin() + nodes_.width));
    return {best, highest > 0 ? std::pow(1 - std::max(second, 0.0) / highest, 2) : 0};
  }

  void settle(int node, const Verdict& verdict) {
    std::array<int, 3> rows{};
    for (int c = 0; c < nodes_.width; ++c) rows[c] = nodes_.row(node, verdict.order[c]);
    std::copy_n(rows.begin(), nodes_.width, &nodes_.rows[std::size_t{1} * node * nodes_.width]);
    forEachRow(node, [&](int c, int i) { nodes_.slots[i] = 4 * node + c; });
    markSettled(node);
  }

  /// For the order in which component c is the present component `order[c]`.
  double score(const std::array<int, 3>& order, bool complete) const {
    double total = 0;
    for (const Block& block : blocks_) {
      double trace = 0;
      for (int c = 0; c < nodes_.width; ++c) {
        trace += block[order[c]][c];
        for (int d = 0; d < c && complete; ++d)
          total -= 2 * std::pow(block[order[c]][d] - block[order[d]][c], 2);
      }
      total += trace * trace;
    }
    return total;
  }

  const Matrix& a_;
  Nodes& nodes_;
  /// For each extended column.
  Buffer<char> settled_;
  Buffer<int> place_;
  std::vector<Block> blocks_;
  std::vector<int> neighbours_;
};

}  // namespace

bool separatesComponents(const Matrix& a, const Buffer<int>& components) {
  // Rows next to a Dirichlet boundary do not cancel, and in a small mesh they are the majority.
  constexpr double enough = 0.25;
  const Buffer<int> all = a.halo().extended(components);
  double balance = 0;
  std::vector<double> sums;
  for (int i = 0; i < a.rows().size(); i += 1 + a.rows().size() / 499) {
    if (all[i] < 0 || a.entries().length(i) < 2) continue;
    double size = 0;
    sums.assign(1, 0);
    a.entries().visit(i, [&](int j, double value) {
      if (all[j] < 0) return;
      size += std::abs(value);
      if (all[j] >= static_cast<int>(sums.size())) sums.resize(all[j] + 1);
      sums[all[j]] += all[j] != all[i] ? value : 0;
    });
    double force = 0;
    for (const double total : sums) force += std::abs(total);
    balance += (force < cancellation * size ? 1 : 0) - enough;
  }
  return sumAll(a.comm(), balance) > 0;
}

void labelComponents(const Matrix& a, Nodes& nodes, bool trusted) {
  Labeller labeller(a, nodes);
  trusted ? labeller.trustCompleteNodes() : labeller.startAfresh();
}

}  // namespace Pommel
