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

/// Collective. How many rows lie at each distance from `start`. No path leads through a dense row.
std::vector<double> levelWidths(const Matrix& a, GlobalOrdinal start, int denseLength) {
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

  std::vector<double> widths;
  for (const int distance : distances) {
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

bool isNearlyForest(const Matrix& a) {
  // A forest has fewer edges than nodes. Rows without neighbours must not hide a mesh among the others.
  GlobalOrdinal surplus = 0;
  for (int i = 0; i < a.rows().size(); ++i)
    surplus += a.entries().length(i) > 1 ? a.entries().length(i) - 3 : 0;
  return countAll(a.comm(), surplus) <= 0;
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
