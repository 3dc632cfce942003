#pragma once

#include <optional>
#include <vector>

namespace Pommel::Cli {

struct Cluster {
  /// How far a member may lie from the centre, as a share of the centre's size.
  static constexpr double radius = 0.01;

  double centre;
  int count;
};

/// The point of the real axis around which most eigenvalues gather. Nothing if no two lie together near that
/// axis. The real parts must ascend.
std::optional<Cluster> largestRealCluster(const std::vector<double>& real,
                                          const std::vector<double>& imaginary);

}  // namespace Pommel::Cli
