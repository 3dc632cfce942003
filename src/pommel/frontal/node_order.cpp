#include "pommel/frontal/node_order.hpp"

#include <trilinos_amd.h>
#ifdef POMMEL_HAS_METIS
#include <metis.h>
#endif

#include <cmath>
#include <numeric>

namespace Pommel {

NodeLinks::NodeLinks(const Rows& a, const Buffer<int>& leaders) : nodeOf(a.count(), -1) {
  const int n = a.count();
  for (int i = 0; i < n; ++i) {
    int& node = nodeOf[leaders[i]];
    if (node < 0) {
      node = count();
      weights.push_back(0);
    }
    ++weights[nodeOf[i] = node];
  }
  rowStarts.assign(count() + 1, 0);
  std::partial_sum(weights.begin(), weights.end(), rowStarts.begin() + 1);
  rows.resize(n);
  Buffer<int> next = rowStarts;
  for (int i = 0; i < n; ++i) rows[next[nodeOf[i]]++] = i;

  const auto found = allocate<HostArray<int>>(std::size_t{1} * a.entryCount() + 1);
  Buffer<int> foundStarts{0};
  Buffer<int> seenBy(count(), -1);
  int size = 0;
  for (int node = 0; node < count(); ++node) {
    seenBy[node] = node;
    for (int k = rowStarts[node]; k < rowStarts[node + 1]; ++k) {
      a.visit(rows[k], [&](int j, double) {
        const int other = found(size) = nodeOf[j];
        size += std::exchange(seenBy[other], node) != node ? 1 : 0;
      });
    }
    foundStarts.push_back(size);
  }
  Buffer<int> backStarts(count() + 2);
  for (int k = 0; k < size; ++k) ++backStarts[found(k) + 2];
  std::partial_sum(backStarts.begin(), backStarts.end(), backStarts.begin());
  Buffer<int> back(size);
  for (int node = 0; node < count(); ++node) {
    for (int k = foundStarts[node]; k < foundStarts[node + 1]; ++k) back[backStarts[found(k) + 1]++] = node;
  }
  std::fill(seenBy.begin(), seenBy.end(), -1);
  starts.push_back(0);
  neighbours.reserve(size + size / 8);
  for (int node = 0; node < count(); ++node) {
    for (int k = backStarts[node]; k < backStarts[node + 1]; ++k) {
      seenBy[back[k]] = node;
      neighbours.push_back(back[k]);
    }
    for (int k = foundStarts[node]; k < foundStarts[node + 1]; ++k) {
      if (seenBy[found(k)] != node) neighbours.push_back(found(k));
    }
    std::sort(neighbours.begin() + starts.back(), neighbours.end());
    starts.push_back(static_cast<int>(neighbours.size()));
  }
}

Buffer<int> minimumDegreeOrder(const WeightedGraph& graph) {
  Buffer<int> order(graph.count());
  if (graph.neighbours.empty()) {
    std::iota(order.begin(), order.end(), 0);
  } else if (trilinos_amd_order(graph.count(), graph.starts.data(), graph.neighbours.data(), order.data(),
                                nullptr, nullptr) < 0) {
    throw Error("there is too little memory to order the matrix");
  }
  return order;
}

Buffer<int> dissectionOrder([[maybe_unused]] const WeightedGraph& graph) {
#ifdef POMMEL_HAS_METIS
  idx_t n = graph.count();
  if (graph.neighbours.empty()) return {};
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> neighbours(graph.neighbours.begin(), graph.neighbours.end());
  std::vector<idx_t> weights(graph.weights.begin(), graph.weights.end());
  std::vector<idx_t> order(n);
  std::vector<idx_t> place(n);
  std::vector<idx_t> options(METIS_NOPTIONS);
  METIS_SetDefaultOptions(options.data());
  // Rows with twenty times the usual length come last.
  options[METIS_OPTION_PFACTOR] = 200;
  if (METIS_NodeND(&n, starts.data(), neighbours.data(), weights.data(), options.data(), order.data(),
                   place.data()) == METIS_OK)
    return {order.begin(), order.end()};
#endif
  return {};
}

}  // namespace Pommel
