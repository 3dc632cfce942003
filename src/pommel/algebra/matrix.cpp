#include "pommel/algebra/matrix.hpp"

namespace Pommel {

Matrix::Matrix(const Layout& rows, const Layout& columns, Rows entries, const GlobalIds& ghosts)
    : Operator("sparse matrix", rows, columns),
      entries_(std::move(entries)),
      globalEntryCount_(countAll(rows.comm(), entries_.entryCount())) {
  halo_ = std::make_shared<Halo>(columns, ghosts.empty() ? ghosts : keepUsedGhosts(ghosts));
  onDevice_ = DeviceRows<double>(entries_);
}

Matrix::Matrix(const Matrix& pattern, const HostArray<double>& values)
    : Operator("sparse matrix", pattern.rows(), pattern.columns()),
      entries_{pattern.entries_.starts, pattern.entries_.columns, values},
      onDevice_(entries_),
      halo_(pattern.halo_),
      readsGhosts_(pattern.readsGhosts_),
      globalEntryCount_(pattern.globalEntryCount_) {}

GlobalIds Matrix::keepUsedGhosts(const GlobalIds& ghosts) {
  const int owned = columns().size();
  const auto flags = allocate<HostArray<char>>(entries_.count());
  std::vector<int> newIndex(ghosts.size(), -1);
  for (int i = 0; i < entries_.count(); ++i) {
    int last = -1;
    entries_.visit(i, [&](int j, double) { last = std::max(last, j); });
    flags(i) = last >= owned ? 1 : 0;
    if (last < owned) continue;
    entries_.visit(i, [&](int j, double) {
      if (j >= owned) newIndex[j - owned] = 0;
    });
  }
  GlobalIds used;
  for (std::size_t g = 0; g < ghosts.size(); ++g) {
    if (newIndex[g] < 0) continue;
    newIndex[g] = owned + static_cast<int>(used.size());
    used.push_back(ghosts[g]);
  }
  if (!used.empty()) readsGhosts_ = flags;
  if (used.size() == ghosts.size()) return used;

  // The indices may be borrowed from the user's matrix, or shared with another of ours.
  if (entries_.columns.owner().use_count() != 1) {
    const auto copy = allocate<HostArray<int>>(entries_.entryCount());
    std::copy_n(entries_.columns.data(), entries_.entryCount(), copy.data());
    entries_.columns = copy;
  }
  for (int i = 0; i < entries_.count(); ++i) {
    if (flags(i) == 0) continue;
    for (int k = entries_.starts(i); k < entries_.starts(i + 1); ++k) {
      if (entries_.columns(k) >= owned) entries_.columns(k) = newIndex[entries_.columns(k) - owned];
    }
  }
  return used;
}

const Values& Matrix::diagonal() const {
  if (diagonal_) return *diagonal_;
  Values& values = diagonal_.emplace(rows().size());
  const int* columns = entries_.columns.data();
  for (int i = 0; i < entries_.count(); ++i) {
    const int* end = columns + entries_.starts(i + 1);
    const int* found = std::find(columns + entries_.starts(i), end, i);
    if (found != end) values[i] = entries_.values(found - columns);
  }
  return values;
}

double Matrix::frobeniusNorm() const {
  if (!norm_) norm_ = norm(comm(), onDevice(slice(entries_.values, 0, entries_.entryCount())));
  return *norm_;
}

const Repetition& Matrix::repetition() const {
  if (!repetition_) repetition_ = findRepetition(*this);
  return *repetition_;
}

}  // namespace Pommel
