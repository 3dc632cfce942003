#include "pommel/io/memory_budget.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <iomanip>
#include <memory>

#include "pommel/base/error.hpp"
#include "pommel/base/process_memory.hpp"

namespace Pommel::IO {

double memoryLimit() {
  return std::min(availableMemory(),
                  static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)));
}

void preferLargePages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t largePage = 1U << 21U;
  if (std::align(largePage, largePage, start, bytes) != nullptr)
    madvise(start, bytes - bytes % largePage, MADV_HUGEPAGE);
#endif
}

std::string describeBytes(double bytes) {
  constexpr std::array units{"bytes", "kB", "MB", "GB", "TB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
  return text(std::setprecision(3), bytes, ' ', units[unit]);
}

}  // namespace Pommel::IO
