#include "pommel/kernels/stencils.hpp"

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

}  // namespace

ProductPlan planProduct(const Rows& rows, const HostArray<char>& readsGhosts, bool seekStencils) {
  constexpr int longest = deviceIsHost ? 2048 : 1;
  constexpr int shortestRun = 16;
  const std::optional<Stencils> found = seekStencils ? findStencils(rows) : std::nullopt;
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
  if (!found) return {copyToDevice(segments), {}, {}, {}};
  return {copyToDevice(segments), DeviceRows<double>(found->table), onDevice(found->stencil),
          onDevice(found->base)};
}

}  // namespace Pommel
