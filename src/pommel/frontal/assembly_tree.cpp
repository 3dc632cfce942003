#include "pommel/frontal/assembly_tree.hpp"

#include <numeric>

#include "pommel/frontal/centres.hpp"

namespace Pommel {
namespace {

/// A front takes its parent's node in while it has fewer pivots than this, or this share of zeros at most.
constexpr int smallFront = 8;
constexpr double toleratedZeros = 0.12;
/// Nested dissection takes as long as this many flops for each link, and saves about half of the flops.
constexpr double dissectionFlopsPerLink = 1.8e4;
/// It seldom saves more than this factor.
constexpr double greatestSaving = 2.5;
/// The order for another pattern is kept while it takes at most this factor more flops than it did there.
constexpr double keptOrderLatitude = 1.3;

/// The elimination tree, by positions in `order`.
Buffer<int> parentsIn(const NodeLinks& graph, const Buffer<int>& order) {
  const int count = graph.count();
  Buffer<int> position(count);
  for (int k = 0; k < count; ++k) position[order[k]] = k;
  Buffer<int> parent(count, -1);
  Buffer<int> ancestor(count, -1);
  for (int k = 0; k < count; ++k) {
    graph.visit(order[k], [&](int node) {
      for (int j = position[node]; j >= 0 && j < k;) {
        const int next = std::exchange(ancestor[j], k);
        if (next < 0) parent[j] = k;
        j = next;
      }
    });
  }
  return parent;
}

/// The same elimination with each subtree in one piece, and the largest child last. It counts the children.
Buffer<int> postordered(const NodeLinks& graph, const Buffer<int>& order, Buffer<int>& childCounts) {
  const int count = graph.count();
  const Buffer<int> parent = parentsIn(graph, order);
  Buffer<int> sizes(count, 1);
  Buffer<int> largest(count, -1);
  for (int k = 0; k < count; ++k) {
    if (parent[k] < 0) continue;
    sizes[parent[k]] += sizes[k];
    if (largest[parent[k]] < 0 || sizes[k] >= sizes[largest[parent[k]]]) largest[parent[k]] = k;
  }
  // From the roots down, each subtree takes the end of what its parent has left.
  Buffer<int> place(count);
  Buffer<int> room(count);
  Buffer<int> result(count);
  childCounts.assign(count, 0);
  for (int k = count - 1, roots = count; k >= 0; --k) {
    const int above = parent[k];
    if (above >= 0 && largest[above] == k) {
      place[k] = place[above] - 1;
    } else {
      int& end = above < 0 ? roots : room[above];
      place[k] = end - 1;
      end -= sizes[k];
    }
    room[k] = place[k] - (largest[k] < 0 ? 0 : sizes[largest[k]]);
    result[place[k]] = order[k];
    if (above >= 0) ++childCounts[place[above]];
  }
  return result;
}

/// Groups the nodes into fronts. Its lists hold positions of nodes.
class FrontFinder {
 public:
  FrontFinder(const NodeLinks& graph, const Buffer<int>& given)
      : graph_(graph),
        order_(postordered(graph, given, childCounts_)),
        position_(graph.count()),
        marks_(graph.count(), -1),
        places_{0} {
    for (int k = 0; k < graph.count(); ++k) {
      position_[order_[k]] = k;
      places_.push_back(places_.back() + graph.weights[order_[k]]);
    }
  }

  AssemblyTree run() {
    for (int k = 0; k < graph_.count(); ++k) {
      if (k == 0 || childCounts_[k] == 0 || !extendsFront(k)) openFront(k);
      borderWeight_ -= weight(k);
      tree_.fronts.back().pivots += weight(k);
    }
    closeFront(graph_.count());
    for (const int node : order_)
      tree_.rowAt.insert(tree_.rowAt.end(), &graph_.rows[graph_.rowStarts[node]],
                         graph_.rows.data() + graph_.rowStarts[node + 1]);
    tree_.placeOf.resize(tree_.rowAt.size());
    for (std::size_t place = 0; place < tree_.rowAt.size(); ++place)
      tree_.placeOf[tree_.rowAt[place]] = static_cast<int>(place);
    setDepths();
    return std::move(tree_);
  }

 private:
  int weight(int k) const { return places_[k + 1] - places_[k]; }
  int stamp() const { return static_cast<int>(tree_.fronts.size()); }

  /// Adds to the open list what node k and the latest `children` closed fronts bring, and returns its weight.
  int gather(int k, int children) {
    int added = 0;
    const auto add = [&](int j) {
      if (j < k || std::exchange(marks_[j], stamp()) == stamp()) return;
      open_.push_back(j);
      added += weight(j);
    };
    add(k);
    graph_.visit(order_[k], [&](int node) { add(position_[node]); });
    std::for_each(
        pending_.begin() + static_cast<std::ptrdiff_t>(pendingStarts_[pendingStarts_.size() - 1 - children]),
        pending_.end(), add);
    return added;
  }
  void dropPending(int children) {
    pendingStarts_.resize(pendingStarts_.size() - children);
    pending_.resize(pendingStarts_.back());
  }

  bool extendsFront(int k) {
    const std::size_t before = open_.size();
    const int others = childCounts_[k] - 1;
    const int added = gather(k, others);
    AssemblyTree::Front& front = tree_.fronts.back();
    const double zeros = zeros_ + static_cast<double>(front.pivots) * added;
    const double entries =
        static_cast<double>(front.pivots + weight(k)) * (borderWeight_ + added + front.pivots / 2.0);
    if (added > 0 && zeros > toleratedZeros * entries && front.pivots + weight(k) > smallFront) {
      open_.resize(before);
      return false;
    }
    zeros_ = zeros;
    borderWeight_ += added;
    front.children += others;
    dropPending(others);
    return true;
  }

  void openFront(int k) {
    closeFront(k);
    tree_.fronts.push_back({places_[k], 0, 0, 0, childCounts_[k], 0});
    zeros_ = 0;
    borderWeight_ = gather(k, childCounts_[k]);
    dropPending(childCounts_[k]);
  }

  /// `end` is the first node that the open front does not eliminate.
  void closeFront(int end) {
    if (tree_.fronts.empty()) return;
    open_.erase(std::remove_if(open_.begin(), open_.end(), [end](int j) { return j < end; }), open_.end());
    std::sort(open_.begin(), open_.end());
    AssemblyTree::Front& front = tree_.fronts.back();
    front.borderStart = tree_.borders.size();
    front.borderSize = borderWeight_;
    for (const int j : open_) {
      for (int place = places_[j]; place < places_[j + 1]; ++place) tree_.borders.push_back(place);
    }
    const double pivots = front.pivots;
    const double border = front.borderSize;
    tree_.entries += pivots * (pivots + border);
    tree_.flops += pivots * (pivots * pivots / 3 + border * (pivots + border));
    if (!open_.empty()) {
      pending_.insert(pending_.end(), open_.begin(), open_.end());
      pendingStarts_.push_back(pending_.size());
    }
    open_.clear();
  }

  void setDepths() {
    // The depths of the fronts that still wait for a child, with one entry for each.
    std::vector<int> waiting;
    for (auto front = tree_.fronts.rbegin(); front != tree_.fronts.rend(); ++front) {
      if (front->borderSize > 0) {
        front->depth = waiting.back() + 1;
        waiting.pop_back();
      }
      waiting.insert(waiting.end(), front->children, front->depth);
    }
  }

  const NodeLinks& graph_;
  Buffer<int> childCounts_;
  Buffer<int> order_;
  Buffer<int> position_;
  Buffer<int> marks_;
  /// The first place of the node at each position.
  Buffer<int> places_;
  AssemblyTree tree_;
  /// The nodes of the open front, and the weight of those that it has not eliminated.
  std::vector<int> open_;
  int borderWeight_ = 0;
  double zeros_ = 0;
  /// The borders of the closed fronts that have no parent yet.
  Buffer<int> pending_;
  std::vector<std::size_t> pendingStarts_{0};
};

}  // namespace

AssemblyTree assemblyTree(const Rows& a, const Buffer<int>& leaders, double mostFlops,
                          const AssemblyTree::Order& earlier) {
  const NodeLinks graph(a, leaders);
  const auto treeFor = [&](Buffer<int> order) {
    AssemblyTree tree = FrontFinder(graph, withConstraintsDelayed(a, graph, order)).run();
    tree.order = {std::move(order), tree.flops};
    return tree;
  };
  if (earlier.nodes.size() == graph.weights.size()) {
    AssemblyTree tree = treeFor(earlier.nodes);
    tree.order.flops = earlier.flops;
    if (tree.flops <= keptOrderLatitude * earlier.flops) return tree;
  }
  const Centres centres(graph);
  AssemblyTree tree = treeFor(centres.lifted(minimumDegreeOrder(centres.graph())));
  if (tree.flops <= dissectionFlopsPerLink * static_cast<double>(centres.graph().neighbours.size()) ||
      tree.flops > greatestSaving * mostFlops)
    return tree;
  const Buffer<int> order = dissectionOrder(centres.graph());
  if (order.empty()) return tree;
  AssemblyTree dissected = treeFor(centres.lifted(order));
  return dissected.flops < tree.flops ? dissected : tree;
}

}  // namespace Pommel
