#include "pommel/cli/cluster.hpp"

#include <algorithm>
#include <cmath>

namespace Pommel::Cli {

std::optional<Cluster> largestRealCluster(const std::vector<double>& real,
                                          const std::vector<double>& imaginary) {
  std::vector<double> nearAxis;
  for (std::size_t k = 0; k < real.size(); ++k) {
    if (std::abs(imaginary[k]) <= Cluster::radius * std::abs(real[k])) nearAxis.push_back(real[k]);
  }
  Cluster cluster{0, 0};
  std::ptrdiff_t most = 0;
  for (const double candidate : nearAxis) {
    const double reach = Cluster::radius * std::abs(candidate);
    const auto first = std::lower_bound(nearAxis.begin(), nearAxis.end(), candidate - reach);
    const std::ptrdiff_t count = std::upper_bound(first, nearAxis.end(), candidate + reach) - first;
    if (count <= most) continue;
    most = count;
    // The median lands on a multiple eigenvalue, wherever the tail beside it lies.
    cluster.centre = first[count / 2];
  }
  if (most < 2) return std::nullopt;
  for (std::size_t k = 0; k < real.size(); ++k) {
    if (std::hypot(real[k] - cluster.centre, imaginary[k]) <= Cluster::radius * std::abs(cluster.centre))
      ++cluster.count;
  }
  return cluster;
}

}  // namespace Pommel::Cli
