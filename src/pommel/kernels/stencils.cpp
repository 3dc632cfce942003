#include "pommel/kernels/stencils.hpp"

#include <numeric>
#include <optional>

namespace Pommel {

namespace {

struct Stencils {
  Rows table;
  HostArray<int> stencil;
  HostArray<int> base;
};

std::optional<Stencils> findStencils(const Rows& rows) {
  const int n = rows.count();
  // A smaller matrix stays in cache as it is.
  if (!deviceIsHost || rows.entryCount() < 50000) return {};
  const auto stencil = allocate<HostArray<int>>(n);
  const auto base = allocate<HostArray<int>>(n);
  RowWriter table(n, rows.entryCount() / 16);
  StencilFinder finder;
  for (int i = 0; i < n; ++i) {
    const int size = rows.length(i);
    const int* columns = rows.columns.data() + rows.starts(i);
    const double* values = rows.values.data() + rows.starts(i);
    const int first = base(i) = size > 0 ? columns[0] : 0;
    const auto hash = [&] {
      std::uint64_t mixed = 0;
      for (int k = 0; k < size; ++k) mixed = StencilFinder::mix(mixed, columns[k] - first, values[k]);
      return mixed;
    };
    stencil(i) = finder.find(
        table.rowCount(), [&](int known) { return table.rowEquals(known, size, columns, -first, values); },
        hash);
    if (stencil(i) >= 0) continue;
    if (!finder.promising()) return {};
    stencil(i) = table.rowCount();
    table.reserve(size);
    for (int k = 0; k < size; ++k) table.push(columns[k] - first, values[k]);
    table.endRow();
  }
  Stencils result{table.finish(), stencil, base};
  if (result.table.entryCount() > rows.entryCount() / 3) return {};
  return result;
}

/// Longer rows pay little for one mispredicted end each.
constexpr int longestSortedRow = 48;

/// Sorts the rows of each plain segment by length, unless their lengths hardly change.
DeviceArray<std::uint16_t> sortByLength(const Rows& rows, std::vector<Segment>& segments) {
  const auto order = allocate<HostArray<std::uint16_t>>(rows.count());
  for (Segment& segment : segments) {
    const int size = segment.end - segment.begin;
    if (segment.kind != Segment::Plain ||
        rows.starts(segment.end) - rows.starts(segment.begin) > longestSortedRow / 2 * size)
      continue;
    const auto bucket = [&](int k) { return std::min(rows.length(segment.begin + k), longestSortedRow); };
    std::array<int, longestSortedRow + 2> next{};
    int changes = 0;
    for (int k = 0; k < size; ++k) {
      ++next[bucket(k) + 1];
      changes += k > 0 && bucket(k) != bucket(k - 1) ? 1 : 0;
    }
    if (8 * changes < size) continue;
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (int k = 0; k < size; ++k) order(segment.begin + next[bucket(k)]++) = static_cast<std::uint16_t>(k);
    segment.kind = Segment::Sorted;
  }
  return onDevice(order);
}

}  // namespace

ProductPlan planProduct(const Rows& rows, const HostArray<char>& readsGhosts, bool seekStencils) {
  constexpr int shortestRun = 16;
  const std::optional<Stencils> found = seekStencils ? findStencils(rows) : std::nullopt;
  // A sorted segment is read out of order, so it and the next must fit the first-level cache or little more.
  const int longest = !deviceIsHost ? 1 : (found ? 2048 : 512);
  const int n = rows.count();
  const auto boundary = [&](int i) { return readsGhosts.extent(0) > 0 && readsGhosts(i) != 0; };
  const auto continues = [&](int i) {
    return found->stencil(i) == found->stencil(i - 1) && found->base(i) == found->base(i - 1) + 1;
  };
  std::vector<Segment> segments;
  for (int begin = 0, end = 0; begin < n; begin = end) {
    const int limit = n - begin < longest ? n : begin + longest;
    end = begin + 1;
    while (end < limit && boundary(end) == boundary(begin) && (!found || continues(end))) ++end;
    const Segment::Kind inner = end - begin >= shortestRun ? Segment::Run : Segment::Stencils;
    const Segment::Kind kind = boundary(begin) ? Segment::Boundary : (found ? inner : Segment::Plain);
    const bool joins = !segments.empty() && segments.back().kind == kind && kind != Segment::Run &&
                       end - segments.back().begin <= longest;
    if (joins) {
      segments.back().end = end;
    } else {
      segments.push_back({kind, begin, end});
    }
  }
  if (!found) {
    const DeviceArray<std::uint16_t> order =
        seekStencils && deviceIsHost ? sortByLength(rows, segments) : DeviceArray<std::uint16_t>();
    return {copyToDevice(segments), {}, {}, {}, order};
  }
  return {copyToDevice(segments),
          DeviceRows<double>(found->table),
          onDevice(found->stencil),
          onDevice(found->base),
          {}};
}

}  // namespace Pommel
