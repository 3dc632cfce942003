#include "pommel/frontal/centres.hpp"

#include <numeric>

namespace Pommel {
namespace {

/// A centre may miss one in this many of a node's neighbours, since entries that vanish are not stored. With
/// linear elements, a neighbour misses a third or more.
constexpr int neighboursPerMiss = 4;
/// A row of this many times the mean length is a constraint on the whole mesh, and no part of it.
constexpr int hubFactor = 20;
/// With more centres than this share of the nodes, their graph saves less than it costs.
constexpr double mostCentres = 0.7;
/// A smaller graph is ordered in a millisecond.
constexpr int leastNodes = 1000;
/// A vertex in the plane has six or eight neighbours. In space, where it has over a dozen, separators made of
/// vertices were measured to take up to twice the flops.
constexpr std::size_t planarDegree = 9;

std::size_t linkedNodes(const WeightedGraph& graph) {
  std::size_t count = 0;
  for (int node = 0; node < graph.count(); ++node) count += graph.degree(node) > 0 ? 1 : 0;
  return count;
}

}  // namespace

Centres::Centres(const WeightedGraph& nodes) : nodes_(nodes) {
  if (nodes.count() < leastNodes) return;
  const Buffer<int> timesCovered = choose();
  if (static_cast<double>(coverStarts_.size()) <= mostCentres * nodes.count()) {
    link(timesCovered);
    if (graph_.neighbours.size() <= planarDegree * linkedNodes(graph_)) return;
  }
  coverStarts_.clear();
}

Buffer<int> Centres::choose() {
  const int count = nodes_.count();
  const std::size_t hubDegree = hubFactor * (nodes_.neighbours.size() / (count + 1) + 1);
  // A node can only be covered by one with about as many neighbours, so those come first.
  std::vector<Buffer<int>> byDegree(hubDegree + 1);
  for (int node = 0; node < count; ++node)
    byDegree[std::min<std::size_t>(nodes_.degree(node), hubDegree)].push_back(node);

  Buffer<int> timesCovered(count);
  Buffer<char> isCentre(count);
  Buffer<int> nearTo(count, -1);
  Buffer<std::pair<int, int>> found(count);
  Buffer<int> lists;
  const auto covers = [&](int centre, int node) {
    int allowed = nodes_.degree(node) / neighboursPerMiss;
    for (int k = nodes_.starts[node]; k < nodes_.starts[node + 1] && allowed >= 0; ++k)
      allowed -= nearTo[nodes_.neighbours[k]] != centre ? 1 : 0;
    return allowed >= 0;
  };
  for (std::size_t degree = hubDegree + 1; degree-- > 0;) {
    for (const int centre : byDegree[degree]) {
      if (timesCovered[centre] > 0) continue;
      const auto first = static_cast<int>(lists.size());
      isCentre[centre] = 1;
      if (degree < hubDegree) {
        nearTo[centre] = centre;
        nodes_.visit(centre, [&](int node) { nearTo[node] = centre; });
        nodes_.visit(centre, [&](int node) {
          if (isCentre[node] == 0 && covers(centre, node)) lists.push_back(node);
        });
      }
      lists.push_back(centre);
      found[centre] = {first, static_cast<int>(lists.size())};
      std::for_each(lists.begin() + first, lists.end(), [&](int node) { ++timesCovered[node]; });
    }
  }
  // The centres keep the order of the nodes, in which neighbours lie close.
  coverStarts_.push_back(0);
  for (const auto& [first, end] : found) {
    if (first == end) continue;
    covered_.insert(covered_.end(), lists.begin() + first, lists.begin() + end);
    coverStarts_.push_back(static_cast<int>(covered_.size()));
  }
  return timesCovered;
}

void Centres::link(const Buffer<int>& timesCovered) {
  const auto count = static_cast<int>(coverStarts_.size()) - 1;
  Buffer<int> starts(nodes_.count() + 2);
  std::partial_sum(timesCovered.begin(), timesCovered.end(), starts.begin() + 2);
  Buffer<int> centresOf(covered_.size());
  for (int centre = 0; centre < count; ++centre)
    visitCovered(centre, [&](int node) { centresOf[starts[node + 1]++] = centre; });

  Buffer<int> nodeSeenBy(nodes_.count(), -1);
  Buffer<int> centreSeenBy(count, -1);
  Buffer<int> reached(nodes_.count() + 1);
  graph_.starts.push_back(0);
  for (int centre = 0; centre < count; ++centre) {
    int size = 0;
    const auto reach = [&](int node) {
      reached[size] = node;
      size += std::exchange(nodeSeenBy[node], centre) != centre ? 1 : 0;
    };
    double weight = 0;
    visitCovered(centre, [&](int node) {
      weight += static_cast<double>(nodes_.weights[node]) / timesCovered[node];
      nodes_.visit(node, reach);
    });
    graph_.weights.push_back(std::max(static_cast<int>(weight), 1));
    centreSeenBy[centre] = centre;
    for (int k = 0; k < size; ++k) {
      for (int at = starts[reached[k]]; at < starts[reached[k] + 1]; ++at) {
        if (std::exchange(centreSeenBy[centresOf[at]], centre) != centre)
          graph_.neighbours.push_back(centresOf[at]);
      }
    }
    std::sort(graph_.neighbours.begin() + graph_.starts.back(), graph_.neighbours.end());
    graph_.starts.push_back(static_cast<int>(graph_.neighbours.size()));
  }
}

Buffer<int> Centres::lifted(const Buffer<int>& order) const {
  if (coverStarts_.empty()) return order;
  Buffer<int> whole;
  whole.reserve(nodes_.count());
  Buffer<char> placed(nodes_.count());
  for (const int centre : order) {
    visitCovered(centre, [&](int node) {
      if (std::exchange(placed[node], 1) == 0) whole.push_back(node);
    });
  }
  return whole;
}

}  // namespace Pommel
