#include <gtest/gtest.h>

#include "pommel/base/array.hpp"

namespace Pommel::Test {
namespace {

TEST(Arena, ArraysKeepTheirValuesWhileOthersComeShrinkAndGo) {
  std::vector<HostArray<int>> arrays;
  const auto isIntact = [](const HostArray<int>& array) {
    const int size = static_cast<int>(array.extent(0));
    return std::count(array.data(), array.data() + size, size) == size;
  };
  for (int step = 0; step < 60; ++step) {
    const int size = 20000 + 7919 * (step * step % 101);
    const auto array = allocate<HostArray<int>>(std::size_t{2} * size);
    arena::shrink(array.data(), size * sizeof(int));
    std::fill_n(array.data(), size, size);
    arrays.push_back(slice(array, 0, size));
    if (step % 3 == 2) arrays.erase(arrays.begin() + step * 5 % static_cast<int>(arrays.size()));
    if (step % 20 == 19) arena::trim();
  }
  EXPECT_TRUE(std::all_of(arrays.begin(), arrays.end(), isIntact));
}

}  // namespace
}  // namespace Pommel::Test
