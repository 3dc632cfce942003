#include "pommel/multigrid/agglomeration.hpp"

namespace Pommel {
namespace {

/// The same numbering, with each run of ranks that has `leastRows` merged onto its first rank that has any.
Layout merged(const Layout& layout, int leastRows) {
  const std::vector<GlobalOrdinal>& offsets = layout.offsets();
  const int ranks = layout.comm()->getSize();
  int size = 0;
  for (int first = 0, end = 1; first < ranks; first = end++) {
    if (offsets[end] == offsets[first]) continue;
    while (end < ranks &&
           (offsets[end] - offsets[first] < leastRows || offsets.back() - offsets[end] < leastRows / 2))
      ++end;
    if (first == layout.comm()->getRank()) size = static_cast<int>(offsets[end] - offsets[first]);
  }
  return {layout.comm(), size};
}

Buffer<int> moved(const Buffer<int>& labels, const Layout& from, const Layout& to) {
  Outbox outgoing;
  for (int i = 0; i < static_cast<int>(labels.size()); ++i)
    outgoing[to.owner(from.first() + i)].push_back({from.first() + i, labels[i], 0});
  Buffer<int> result(to.size());
  for (const Entry& entry : deliver(from.comm(), outgoing))
    result[entry.row - to.first()] = static_cast<int>(entry.column);
  return result;
}

}  // namespace

Coarsening agglomerated(Coarsening coarsening, int leastRows) {
  const Matrix& p = *coarsening.prolongator;
  const Layout coarse = merged(p.columns(), leastRows);
  if (coarse == p.columns()) return coarsening;
  GlobalIds ids(p.halo().extendedSize());
  for (int j = 0; j < p.halo().extendedSize(); ++j) ids[j] = p.halo().globalId(j);
  const GhostList ghosts(coarse, ids);
  std::vector<int> index(ids.size());
  for (std::size_t j = 0; j < ids.size(); ++j) index[j] = ghosts.index(ids[j]);
  Rows rows = p.entries();
  rows.columns = allocate<HostArray<int>>(rows.entryCount());
  for (int k = 0; k < rows.entryCount(); ++k) rows.columns(k) = index[p.entries().columns(k)];
  const bool labelled = onAnyRank(p.comm(), !coarsening.components.empty());
  return {make<Matrix>(p.rows(), coarse, std::move(rows), ghosts.ids()),
          labelled ? moved(coarsening.components, p.columns(), coarse) : Buffer<int>()};
}

}  // namespace Pommel
