#include "pommel/sparse/pattern.hpp"

#include "pommel/base/interruption.hpp"

namespace Pommel {

Pattern::Pattern(Layout rows, Layout columns, HostArray<int> starts, HostArray<int> indices,
                 const GlobalIds& ghosts)
    : rows_(std::move(rows)),
      columns_(std::move(columns)),
      starts_(std::move(starts)),
      indices_(std::move(indices)),
      globalEntryCount_(countAll(rows_.comm(), entryCount())) {
  stopIfInterrupted();
  halo_ = std::make_shared<Halo>(columns_, ghosts.empty() ? ghosts : keepUsedGhosts(ghosts));
}

GlobalIds Pattern::keepUsedGhosts(const GlobalIds& ghosts) {
  const int owned = columns_.size();
  const int n = rows_.size();
  const auto flags = allocate<HostArray<char>>(n);
  std::fill_n(flags.data(), n, 0);
  std::vector<int> newIndex(ghosts.size(), -1);
  std::vector<int> ghostEntries;
  // Most stretches of entries have no ghost, which vector instructions find out quickly.
  constexpr int stretch = 64;
  const int* index = indices_.data();
  const int* row = starts_.data();
  for (int begin = 0, end = 0, count = entryCount(); begin < count; begin = end) {
    end = begin + std::min(stretch, count - begin);
    int last = 0;
    for (int k = begin; k < end; ++k) last = std::max(last, index[k]);
    for (int k = begin; k < end && last >= owned; ++k) {
      if (index[k] < owned) continue;
      while (row[1] <= k) ++row;
      flags(row - starts_.data()) = 1;
      newIndex[index[k] - owned] = 0;
      ghostEntries.push_back(k);
    }
  }
  GlobalIds used;
  for (std::size_t g = 0; g < ghosts.size(); ++g) {
    if (newIndex[g] < 0) continue;
    newIndex[g] = owned + static_cast<int>(used.size());
    used.push_back(ghosts[g]);
  }
  if (!used.empty()) readsGhosts_ = flags;
  if (std::equal(used.begin(), used.end(), ghosts.begin())) return used;

  // The indices may be borrowed from the user's matrix, or shared with another of ours.
  if (indices_.owner().use_count() != 1) {
    indices_ = allocate<HostArray<int>>(entryCount());
    std::copy_n(index, entryCount(), indices_.data());
  }
  for (const int k : ghostEntries) indices_(k) = newIndex[indices_(k) - owned];
  return used;
}

const Buffer<int>& Pattern::diagonalPlaces() const {
  if (!diagonalPlaces_.empty()) return diagonalPlaces_;
  diagonalPlaces_.resize(rows_.size());
  const int* index = indices_.data();
  forEachOnHost(rows_.size(), [&](int i) {
    const int* end = index + starts_(i + 1);
    const int* found = std::find(index + starts_(i), end, i);
    diagonalPlaces_[i] = found != end ? static_cast<int>(found - index) : -1;
  });
  return diagonalPlaces_;
}

bool Pattern::isSorted() const {
  if (sorted_) return *sorted_;
  bool sorted = true;
  for (int i = 0; i < rows_.size() && sorted; ++i)
    sorted = std::is_sorted(indices_.data() + starts_(i), indices_.data() + starts_(i + 1));
  return *(sorted_ = onEveryRank(rows_.comm(), sorted));
}

bool Pattern::equals(const Pattern& other) const {
  const auto same = [](const HostArray<int>& x, const HostArray<int>& y, int count) {
    return x.data() == y.data() || std::equal(x.data(), x.data() + count, y.data());
  };
  return onEveryRank(rows_.comm(), rows_ == other.rows_ && columns_ == other.columns_ &&
                                       halo_->ghosts() == other.halo_->ghosts() &&
                                       same(starts_, other.starts_, rows_.size() + 1) &&
                                       same(indices_, other.indices_, entryCount()));
}

PatternPtr Pattern::productWith(const PatternPtr& right) const {
  // Before a new product is computed, so that it can take their memory.
  const auto isStale = [](const auto& product) { return product.first.expired(); };
  products_.erase(std::remove_if(products_.begin(), products_.end(), isStale), products_.end());
  for (const auto& [factor, result] : products_) {
    if (factor.lock() == right) return result;
  }
  return {};
}

void Pattern::noteProduct(const PatternPtr& right, PatternPtr result) const {
  products_.emplace_back(right, std::move(result));
}

}  // namespace Pommel
