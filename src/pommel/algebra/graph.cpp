#include "pommel/algebra/graph.hpp"

#include <cmath>
#include <numeric>

#include "pommel/algebra/product.hpp"

namespace Pommel {

Buffer<int> connectedParts(const Rows& rows) {
  const int n = rows.count();
  Buffer<int> parent(n);
  std::iota(parent.begin(), parent.end(), 0);
  const auto find = [&](int i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  for (int i = 0; i < n; ++i) {
    int own = find(i);
    rows.visit(i, [&](int j, double) {
      if (j >= n || parent[j] == own) return;
      const int other = find(j);
      parent[std::max(own, other)] = std::min(own, other);
      own = std::min(own, other);
    });
  }
  for (int i = 0; i < n; ++i) parent[i] = parent[parent[i]];
  return parent;
}

Buffer<GlobalOrdinal> connectedParts(const Matrix& a) {
  const int n = a.rows().size();
  const Buffer<int> root = connectedParts(a.entries());
  Buffer<GlobalOrdinal> lowest(n);
  for (int i = 0; i < n; ++i) lowest[i] = a.rows().first() + root[i];
  for (bool changed = a.comm()->getSize() > 1; changed;) {
    const Buffer<GlobalOrdinal> seen = a.halo().extended(lowest);
    changed = false;
    a.forEachGhostEntry([&](int i, int j, double) {
      if (seen[j] >= lowest[root[i]]) return;
      lowest[root[i]] = seen[j];
      changed = true;
    });
    for (int i = 0; i < n; ++i) lowest[i] = lowest[root[i]];
    changed = onAnyRank(a.comm(), changed);
  }
  return lowest;
}

bool isNearlyForest(const Matrix& a) {
  // A forest has fewer edges than nodes. Rows without neighbours must not hide a mesh among the others.
  GlobalOrdinal surplus = 0;
  for (int i = 0; i < a.rows().size(); ++i)
    surplus += a.entries().length(i) > 1 ? a.entries().length(i) - 3 : 0;
  return countAll(a.comm(), surplus) <= 0;
}

double separatorSize(const Matrix& a) {
  const Rows& rows = a.entries();
  const int n = rows.count();
  const int denseLength = denseRowLength(a.columns());
  Buffer<char> seen(n);
  Buffer<int> queue;
  queue.reserve(n);
  double widest = 0;
  for (int start = 0; start < n; ++start) {
    if (seen[start] != 0) continue;
    seen[start] = 1;
    queue.assign(1, start);
    double squares = 0;
    for (std::size_t begin = 0, end = 1; begin < end; begin = end, end = queue.size()) {
      squares += std::pow(end - begin, 2);
      for (std::size_t k = begin; k < end; ++k) {
        if (rows.length(queue[k]) > denseLength) continue;
        rows.visit(queue[k], [&](int j, double) {
          if (j >= n || seen[j] != 0) return;
          seen[j] = 1;
          queue.push_back(j);
        });
      }
    }
    // The width of the level that a typical row lies in.
    widest = std::max(widest, squares / static_cast<double>(queue.size()));
  }
  return maxAll(a.comm(), widest) * std::sqrt(a.comm()->getSize());
}

}  // namespace Pommel
