#include "pommel/base/memory_limits.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>

namespace Pommel {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double entry(const std::string& path, const std::string& key, double otherwise) {
  std::ifstream table(path);
  double value = 0;
  for (std::string word; table >> word;) {
    if (word == key && table >> value) return value;
  }
  return otherwise;
}

/// The names that differ between the two versions of control groups. Cached files do not count as used.
struct Hierarchy {
  const char* mount;
  const char* limit;
  const char* used;
};
constexpr Hierarchy version1{"/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "total_rss"};
constexpr Hierarchy version2{"/sys/fs/cgroup", "/memory.max", "anon"};

/// A batch system may set the limit on the job, and run the process some levels below it.
double leftInGroups(const std::string& root, const Hierarchy& hierarchy, std::string group) {
  double left = unlimited;
  for (;; group.erase(group.rfind('/'))) {
    const std::string folder = (root + hierarchy.mount).append(group);
    if (double limit = 0; std::ifstream(folder + hierarchy.limit) >> limit)
      left = std::min(left, limit - entry(folder + "/memory.stat", hierarchy.used, 0));
    if (group.find('/') == std::string::npos) return left;
  }
}

}  // namespace

double kilobyteEntry(const std::string& path, const std::string& key, double otherwise) {
  return 1024 * entry(path, key, otherwise / 1024);
}

double memoryLeftOnNode(const std::string& root) {
  double left = kilobyteEntry(root + "/proc/meminfo", "MemAvailable:", unlimited);
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(groups, number, ':') &&
                                               std::getline(groups, controllers, ':') &&
                                               std::getline(groups, group);) {
    if (controllers.empty() || controllers.find("memory") != std::string::npos)
      left = std::min(left, leftInGroups(root, controllers.empty() ? version2 : version1, group));
  }
  return left;
}

double addressSpaceLeft() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur) - kilobyteEntry("/proc/self/status", "VmSize:", 0);
}

}  // namespace Pommel
