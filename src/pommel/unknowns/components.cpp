#include "pommel/unknowns/components.hpp"

#include <array>
#include <cmath>
#include <map>

#include "pommel/sparse/block_matrix.hpp"
#include "pommel/sparse/graph.hpp"
#include "pommel/unknowns/site_finder.hpp"

namespace Pommel {
namespace {

/// Whether sampled rows reach other components, by entries that sum to zero. `label` takes a local row.
template <class Label>
bool separatesCoupledComponents(const Matrix& a, const Label& label) {
  const Rows& rows = a.entries();
  std::array<double, 3> counts{};
  auto& [sampled, coupled, balanced] = counts;
  for (int i = 0; i < rows.count(); i += 1 + rows.count() / 997) {
    double total = 0;
    double size = 0;
    bool local = true;
    rows.visit(i, [&](int j, double value) {
      local = local && j < rows.count();
      if (!local || label(j) == label(i)) return;
      total += value;
      size += std::abs(value);
    });
    if (!local) continue;
    ++sampled;
    coupled += size > 0 ? 1 : 0;
    balanced += size > 0 && std::abs(total) < 0.02 * size ? 1 : 0;
  }
  sumAll(a.comm(), counts.data(), 3);
  return coupled > 0.5 * sampled && balanced > 0.6 * coupled;
}

/// Rows where the lowest column falls back to the start, as it does where a coupled component begins.
std::vector<int> componentStarts(const Rows& rows) {
  std::vector<int> starts;
  const auto lowest = [&](int i) {
    int column = i;
    rows.visit(i, [&](int j, double) { column = std::min(column, j); });
    return column;
  };
  const int far = rows.count() / 8;
  const int step = 1 + rows.count() / 64;
  for (int end = step; end < rows.count() && starts.size() < 3; end += step) {
    if (lowest(end) >= lowest(end - step) - far) continue;
    int start = end;
    for (int i = end; i > end - step; --i) start = lowest(i) < lowest(end - step) - far ? i : start;
    starts.push_back(start);
  }
  return starts;
}

}  // namespace

Buffer<int> findCoupledComponents(const Matrix& a, const GlobalIds& ids) {
  const int n = a.rows().size();
  Buffer<int> labels;
  const auto accept = [&](const auto& label) {
    if (!separatesCoupledComponents(a, label)) return false;
    labels.resize(n);
    for (int i = 0; i < n; ++i) labels[i] = label(i);
    return true;
  };
  if (onEveryRank(a.comm(), static_cast<int>(ids.size()) == n)) {
    // The ids may leave room for a pressure at each node.
    for (const int count : {2, 3, 4}) {
      if (!accept([&](int i) { return static_cast<int>((ids[i] % count + count) % count); })) continue;
      compactLabels(a.comm(), labels, count);
      return labels;
    }
  }
  for (const int count : {3, 2}) {
    if (accept([&](int i) { return static_cast<int>((a.rows().first() + i) % count); })) return labels;
  }
  // Equal shares come last, since thirds would also pass for two components and halves for three.
  const std::vector<int> starts = componentStarts(a.entries());
  if (accept([&](int i) {
        return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), i) - starts.begin());
      }))
    return labels;
  for (const int count : {3, 2}) {
    if (accept([&](int i) { return static_cast<int>(GlobalOrdinal{i} * count / n); })) return labels;
  }
  return labels;
}

Components findComponents(const Matrix& a) {
  const SitesPtr sites = sitesOf(a);
  Components found{sites->slots(), sites->slotCount()};
  if (found.count == 1) {
    // The components are then the large connected parts, which the ranks agree on one by one.
    const Buffer<GlobalOrdinal> part = connectedParts(a);
    std::map<GlobalOrdinal, GlobalOrdinal> sizes;
    for (int i = 0; i < a.rows().size(); ++i) {
      if (a.entries().length(i) > 1) ++sizes[part[i]];
    }
    found.labels.assign(part.size(), 0);
    for (int label = 0; label < 3; ++label) {
      const auto largest =
          std::max_element(sizes.begin(), sizes.end(), [](auto x, auto y) { return x.second < y.second; });
      const double size = largest == sizes.end() ? 0 : static_cast<double>(largest->second);
      const double globalSize = maxAll(a.comm(), size);
      if (globalSize == 0) break;
      const auto id = static_cast<GlobalOrdinal>(
          minAll(a.comm(), size == globalSize ? static_cast<double>(largest->first) : HUGE_VAL));
      for (std::size_t i = 0; i < part.size(); ++i) found.labels[i] = part[i] == id ? label : found.labels[i];
      sizes.erase(id);
    }
  }
  found.count = std::max(compactLabels(a.comm(), found.labels, std::max(found.count, 3)), 1);
  return found;
}

}  // namespace Pommel
