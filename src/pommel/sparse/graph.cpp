#include "pommel/sparse/graph.hpp"

#include <cmath>
#include <numeric>

#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

constexpr int unreached = std::numeric_limits<int>::max();

/// Lowers `distances` along the rank's own rows, from the `seeds`, which are pairs of a distance and a row.
void relax(const Rows& rows, int denseLength, std::vector<std::pair<int, int>> seeds,
           Buffer<int>& distances) {
  const int n = rows.count();
  std::sort(seeds.begin(), seeds.end());
  Buffer<int> level;
  Buffer<int> next;
  auto seed = seeds.begin();
  for (int distance = 0; !level.empty() || seed != seeds.end(); ++distance) {
    const auto reach = [&](int j) {
      if (distances[j] <= distance) return;
      distances[j] = distance;
      if (rows.length(j) <= denseLength) next.push_back(j);
    };
    for (; seed != seeds.end() && seed->first == distance; ++seed) reach(seed->second);
    for (const int i : level) {
      rows.visit(i, [&](int j, double) {
        if (j < n) reach(j);
      });
    }
    level.swap(next);
    next.clear();
  }
}

/// Collective. No path leads through a dense row.
Buffer<int> distancesFrom(const Matrix& a, GlobalOrdinal start, int denseLength) {
  const int n = a.rows().size();
  Buffer<int> distances(n, unreached);
  std::vector<std::pair<int, int>> seeds;
  if (a.rows().owns(start)) seeds.emplace_back(0, start - a.rows().first());
  do {
    relax(a.entries(), denseLength, std::exchange(seeds, {}), distances);
    if (a.comm()->getSize() == 1) break;
    Buffer<int> offered = distances;
    for (int i = 0; i < n; ++i) offered[i] = a.entries().length(i) <= denseLength ? offered[i] : unreached;
    offered = a.halo().extended(std::move(offered));
    a.forEachGhostEntry([&](int i, int j, double) {
      if (offered[j] < distances[i] - 1) seeds.emplace_back(offered[j] + 1, i);
    });
  } while (onAnyRank(a.comm(), !seeds.empty()));

  return distances;
}

/// Collective. How many rows lie at each distance from `start`.
std::vector<double> levelWidths(const Matrix& a, GlobalOrdinal start, int denseLength) {
  std::vector<double> widths;
  for (const int distance : distancesFrom(a, start, denseLength)) {
    if (distance == unreached) continue;
    if (distance >= static_cast<int>(widths.size())) widths.resize(distance + 1);
    ++widths[distance];
  }
  widths.resize(static_cast<std::size_t>(maxAll(a.comm(), static_cast<double>(widths.size()))));
  sumAll(a.comm(), widths.data(), static_cast<int>(widths.size()));
  return widths;
}

}  // namespace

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

Buffer<int> localOrder(const Rows& rows, Buffer<int> listed) {
  const int n = rows.count();
  const auto linked =
      std::stable_partition(listed.begin(), listed.end(), [&](int i) { return rows.length(i) > 1; }) -
      listed.begin();
  Buffer<int> position(n, -1);
  for (int k = 0; k < linked; ++k) position[listed[k]] = k;
  // In a random order two linked rows lie a third of the whole apart. In a banded one hardly any lie an
  // eighth apart.
  int balance = 0;
  for (std::ptrdiff_t k = 0; k < linked; k += 1 + linked / 101) {
    rows.visit(listed[k], [&](int j, double) {
      if (j < n && position[j] >= 0) balance += 8 * std::abs(position[j] - k) > linked ? 3 : -1;
    });
  }
  return balance <= 0 ? listed : breadthFirstOrder(rows, listed);
}

Buffer<int> breadthFirstOrder(const Rows& rows, const Buffer<int>& listed) {
  const int n = rows.count();
  Buffer<int> position(n, -1);
  for (const int i : listed) position[i] = rows.length(i) > 1 ? 0 : -1;
  Buffer<int> order;
  const auto search = [&](int start, int from, int to) {
    std::size_t next = order.size();
    order.push_back(start);
    for (position[start] = to; next < order.size(); ++next) {
      rows.visit(order[next], [&](int j, double) {
        if (j >= n || (from >= 0 ? position[j] < 0 : position[j] != from)) return;
        position[j] = to;
        order.push_back(j);
      });
    }
  };
  constexpr int seenOnce = -2;
  constexpr int placed = -3;
  for (const int i : listed) {
    if (position[i] < 0) continue;
    // The first search only finds a row on the rim, from which the levels are narrow.
    const std::size_t before = order.size();
    search(i, 0, seenOnce);
    const int rim = order.back();
    order.resize(before);
    search(rim, seenOnce, placed);
  }
  // A pattern that is not symmetric may hide a row from the second search.
  std::copy_if(listed.begin(), listed.end(), std::back_inserter(order),
               [&](int i) { return position[i] != placed; });
  return order;
}

bool isNearlyForest(const Matrix& a) {
  // A forest has fewer edges than nodes. Rows without neighbours must not hide a mesh among the others.
  GlobalOrdinal surplus = 0;
  for (int i = 0; i < a.rows().size(); ++i)
    surplus += a.entries().length(i) > 1 ? a.entries().length(i) - 3 : 0;
  return countAll(a.comm(), surplus) <= 0;
}

Values distancesFromOneEnd(const Matrix& a) {
  Values heights(a.rows().size());
  for (int i = 0; i < a.rows().size(); ++i) heights[i] = a.entries().length(i) > 1 ? 1 : 0;
  // The row farthest from any other lies at an end.
  for (int search = 0; search < 2 && a.rows().globalSize() > 0; ++search) {
    const auto top = std::max_element(heights.begin(), heights.end());
    const double own = top == heights.end() ? -1 : *top;
    const double start =
        minAll(a.comm(), own == maxAll(a.comm(), own)
                             ? static_cast<double>(a.rows().first() + (top - heights.begin()))
                             : HUGE_VAL);
    const Buffer<int> distances =
        distancesFrom(a, static_cast<GlobalOrdinal>(start), denseRowLength(a.columns()));
    std::transform(distances.begin(), distances.end(), heights.begin(),
                   [](int distance) { return distance == unreached ? 0 : distance; });
  }
  return heights;
}

double separatorSize(const Matrix& a) {
  const int n = a.rows().size();
  const int denseLength = denseRowLength(a.columns());
  const auto isMeshRow = [&](int i) {
    return a.entries().length(i) > 1 && a.entries().length(i) <= denseLength;
  };
  GlobalOrdinal meshRows = 0;
  for (int i = 0; i < n; ++i) meshRows += isMeshRow(i) ? 1 : 0;
  meshRows = countAll(a.comm(), meshRows);
  // One search mostly covers a whole component of the field. Others start further on if it found little.
  constexpr int mostSearches = 8;
  double widest = 0;
  for (int search = 0; search < mostSearches; ++search) {
    const GlobalOrdinal from = a.rows().globalSize() / mostSearches * search;
    auto i = static_cast<int>(std::clamp<GlobalOrdinal>(from - a.rows().first(), 0, n));
    while (i < n && !isMeshRow(i)) ++i;
    const double start = minAll(a.comm(), i < n ? static_cast<double>(a.rows().first() + i) : HUGE_VAL);
    if (start == HUGE_VAL) break;
    double reached = 0;
    double squares = 0;
    for (const double width : levelWidths(a, static_cast<GlobalOrdinal>(start), denseLength)) {
      reached += width;
      squares += width * width;
    }
    // The width of the level that a typical row lies in.
    widest = std::max(widest, squares / reached);
    if (5 * reached > static_cast<double>(meshRows)) break;
  }
  return widest;
}

}  // namespace Pommel
