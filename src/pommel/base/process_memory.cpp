#include "pommel/base/process_memory.hpp"

#include <sys/resource.h>

#include <algorithm>

#include <fstream>
#include <limits>
#include <string>

#include "pommel/base/arena.hpp"

namespace Pommel {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The size after `key` in one of the kernel's tables, in bytes.
double tableEntry(const char* path, const std::string& key, double otherwise) {
  std::ifstream table(path);
  double kilobytes = 0;
  for (std::string word; table >> word;) {
    if (word == key && table >> kilobytes) return 1024 * kilobytes;
  }
  return otherwise;
}

double controlGroupLimit() {
  double bytes = 0;
  if (std::ifstream("/sys/fs/cgroup/memory.max") >> bytes) return bytes;
  return unlimited;
}

}  // namespace

double peakMemory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return tableEntry("/proc/self/status", "VmHWM:", 1024 * static_cast<double>(usage.ru_maxrss));
}

double availableMemory() {
  rlimit addressSpace{};
  const bool limited = getrlimit(RLIMIT_AS, &addressSpace) == 0 && addressSpace.rlim_cur != RLIM_INFINITY;
  const double addressLimit = limited ? static_cast<double>(addressSpace.rlim_cur) : unlimited;
  return std::min({tableEntry("/proc/meminfo", "MemAvailable:", unlimited),
                   controlGroupLimit() - tableEntry("/proc/self/status", "VmRSS:", 0),
                   addressLimit - tableEntry("/proc/self/status", "VmSize:", 0)});
}

void releaseUnusedMemory() { arena::trim(); }

}  // namespace Pommel
