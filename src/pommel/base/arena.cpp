#include "pommel/base/arena.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <vector>

#include "pommel/base/memory_limits.hpp"

namespace Pommel::arena {
namespace {

constexpr std::size_t hugePage = std::size_t{1} << 21;
#ifdef __SANITIZE_ADDRESS__
// The sanitizer sees the bounds of the system's allocations only.
constexpr std::size_t smallest = ~std::size_t{0};
#else
constexpr std::size_t smallest = std::size_t{1} << 17;
#endif

/// Whole cache lines, and an odd number of them, so that equal arrays do not share cache sets.
std::size_t rounded(std::size_t bytes) { return ((bytes + 63) / 64 | 1U) * 64; }

class Arena {
 public:
  void* acquire(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    // The lowest fit is the likeliest to have been touched before.
    const auto fits = [&](const auto& gap) { return gap.second >= bytes; };
    auto gap = std::find_if(gaps_.begin(), gaps_.end(), fits);
    if (gap == gaps_.end()) {
      addRegion(bytes);
      gap = std::find_if(gaps_.begin(), gaps_.end(), fits);
    }
    const auto [start, size] = *gap;
    gaps_.erase(gap);
    if (size > bytes) gaps_[start + bytes] = size - bytes;
    used_[start] = bytes;
    return start;
  }

  /// Returns whether the memory is the arena's.
  bool shrink(char* memory, std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    const auto array = used_.find(memory);
    if (array == used_.end()) return false;
    if (bytes >= array->second) return true;
    addGap(memory + bytes, array->second - bytes);
    array->second = bytes;
    if (bytes == 0) used_.erase(array);
    if (!used_.empty()) return true;
    for (const auto& [start, size] : regions_) munmap(start, size);
    regions_.clear();
    gaps_.clear();
    return true;
  }

  void trim() {
    const std::lock_guard lock(mutex_);
    for (const auto& gap : gaps_) {
      void* start = gap.first;
      std::size_t size = gap.second;
      if (std::align(hugePage, hugePage, start, size) != nullptr)
        madvise(start, size - size % hugePage, MADV_DONTNEED);
    }
  }

 private:
  void addRegion(std::size_t bytes) {
    const auto map = [](std::size_t size) {
      return mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    };
    // Addresses are free, unless a batch system counts them.
    const bool counted = std::isfinite(addressSpaceLeft());
    const std::size_t least = (bytes / hugePage + 8) * hugePage;
    std::size_t size = counted ? least : std::max(least, std::size_t{1} << 34);
    void* start = map(size);
    if (start == MAP_FAILED) start = map(size = least);
    if (start == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    madvise(start, size, MADV_HUGEPAGE);
#endif
    regions_.emplace_back(start, size);
    std::align(hugePage, hugePage, start, size);
    addGap(static_cast<char*>(start), size);
  }

  void addGap(char* start, std::size_t size) {
    auto after = gaps_.lower_bound(start);
    if (after != gaps_.end() && after->first == start + size) {
      size += after->second;
      after = gaps_.erase(after);
    }
    if (after != gaps_.begin() && std::prev(after)->first + std::prev(after)->second == start) {
      std::prev(after)->second += size;
    } else {
      gaps_[start] = size;
    }
  }

  std::mutex mutex_;
  std::vector<std::pair<void*, std::size_t>> regions_;
  std::map<char*, std::size_t> gaps_;
  std::map<char*, std::size_t> used_;
};

/// Never destroyed, since a static object of the application may still hold an array.
Arena& instance() {
  static auto* const arena = new Arena;
  return *arena;
}

}  // namespace

void* acquire(std::size_t bytes) {
  if (bytes >= smallest) return instance().acquire(rounded(bytes));
  void* memory = std::malloc(std::max<std::size_t>(bytes, 1));
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void release(void* memory) noexcept {
  if (!instance().shrink(static_cast<char*>(memory), 0)) std::free(memory);
}

void shrink(void* memory, std::size_t bytes) {
  instance().shrink(static_cast<char*>(memory), rounded(bytes));
}

void trim() { instance().trim(); }

}  // namespace Pommel::arena
