#include "pommel/base/process_memory.hpp"

#include <sys/resource.h>

#include <algorithm>

#include "pommel/base/arena.hpp"
#include "pommel/base/memory_limits.hpp"

namespace Pommel {

double peakMemory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return kilobyteEntry("/proc/self/status", "VmHWM:", 1024 * static_cast<double>(usage.ru_maxrss));
}

double availableMemory() { return std::min(memoryLeftOnNode(), addressSpaceLeft()); }

void releaseUnusedMemory() { arena::trim(); }

}  // namespace Pommel
