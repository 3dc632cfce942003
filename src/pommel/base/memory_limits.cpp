#include "pommel/base/memory_limits.hpp"

#include <sys/resource.h>

#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <fstream>
#include <limits>

#include "pommel/base/error.hpp"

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

/// The names that differ between the two versions of control groups.
struct GroupHierarchy {
  const char* mount;
  const char* limit;
  const char* charged;
  /// The prefix of the counts that include the groups below.
  const char* total;
  const char* anonymous;
};
constexpr GroupHierarchy version1{"/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes",
                                  "total_", "total_rss"};
constexpr GroupHierarchy version2{"/sys/fs/cgroup", "/memory.max", "/memory.current", "", "anon"};

/// What the kernel cannot take back from a group. It can drop cached files, but not shared memory or files in
/// tmpfs, which it counts as cache too, and which MPI uses between the ranks of a node.
double usedInGroup(const std::string& folder, const GroupHierarchy& hierarchy) {
  const std::string table = folder + "/memory.stat";
  const auto count = [&](const char* key) { return entry(table, std::string(hierarchy.total) + key, 0); };
  double charged = 0;
  std::ifstream(folder + hierarchy.charged) >> charged;
  return std::max(entry(table, hierarchy.anonymous, 0) + count("shmem"),
                  charged - count("active_file") - count("inactive_file") - count("slab_reclaimable"));
}

/// Infinite without a limit.
double leftUnder(decltype(RLIMIT_AS) resource, const char* usedKey) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return std::max(0.0, static_cast<double>(limit.rlim_cur) - kilobyteEntry("/proc/self/status", usedKey, 0));
}

/// A batch system may set the limit on the job, and run the process some levels below it.
double leftInGroups(const std::string& root, const GroupHierarchy& hierarchy, std::string group) {
  double left = unlimited;
  for (;; group.erase(group.rfind('/'))) {
    const std::string folder = (root + hierarchy.mount).append(group);
    if (double limit = 0; std::ifstream(folder + hierarchy.limit) >> limit)
      left = std::min(left, limit - usedInGroup(folder, hierarchy));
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
  return std::min(leftUnder(RLIMIT_AS, "VmSize:"), leftUnder(RLIMIT_DATA, "VmData:"));
}

void reserveBlasBuffer() {
  // OpenBLAS takes 128 MiB on most processors.
  constexpr double bufferBytes = 140e6;
  static std::atomic<bool> reserved{false};
  const double left = reserved ? unlimited : addressSpaceLeft();
  if (left == unlimited) return;
  if (left < bufferBytes) {
    throw Error(text("the BLAS needs ", std::lround(bufferBytes / 1e6),
                     " MB of memory to work in, and ulimit leaves ", std::lround(left / 1e6), " MB"));
  }
  const double one = 1;
  double x = 1;
  Teuchos::BLAS<int, double>().TRSM(Teuchos::LEFT_SIDE, Teuchos::UPPER_TRI, Teuchos::NO_TRANS,
                                    Teuchos::NON_UNIT_DIAG, 1, 1, 1, &one, 1, &x, 1);
  reserved = true;
}

}  // namespace Pommel
