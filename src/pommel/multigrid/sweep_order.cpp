#include "pommel/multigrid/sweep_order.hpp"

#include <numeric>

namespace Pommel {

void SweepOrder::sortByColour(int count) {
  colourStarts_.assign(count + 1, 0);
  for (const int colour : colours_) ++colourStarts_[colour + 1];
  std::partial_sum(colourStarts_.begin(), colourStarts_.end(), colourStarts_.begin());
  std::vector<int> next = colourStarts_;
  rows_ = allocate<HostArray<int>>(size_);
  for (int i = 0; i < size_; ++i) rows_(next[colours_[i]]++) = i;
  rowsOnDevice_ = onDevice(rows_);
}

}  // namespace Pommel
