#include "pommel/inverse/near_null_space.hpp"

#include <numeric>

#include "pommel/base/error.hpp"
#include "pommel/unknowns/components.hpp"
#include "pommel/unknowns/site_finder.hpp"

namespace Pommel {
namespace {

/// The position of each unknown, from coordinates that have a row for each unknown or for each node.
std::vector<Values> positions(const Layout& layout, const Components& components, const Requests& requests) {
  std::vector<Values> axes = layout.sites() ? layout.sites()->coordinates : requests.coordinates(layout);
  if (!axes.empty()) return axes;
  std::vector<int> seen(components.count);
  Buffer<int> nodes;
  for (const int label : components.labels) nodes.push_back(seen[label]++);
  if (onAnyRank(layout.comm(), std::count(seen.begin(), seen.end(), seen[0]) != components.count)) return {};
  for (const Values& ofNodes : requests.coordinates(Layout(layout.comm(), seen[0]))) {
    Values& axis = axes.emplace_back();
    for (const int node : nodes) axis.push_back(ofNodes[node]);
  }
  return axes;
}

}  // namespace

std::vector<Vector> nearNullSpace(const Matrix& a, const Requests& requests) {
  if (requests.hasVectors("Near Null Space")) return requests.vectors("Near Null Space", a.rows());
  const SitesPtr sites = sitesOf(a);
  const Components components{sites->slots(), sites->slotCount()};
  if (components.count == 1 || !a.repetition().scalar.is_null()) return {};
  const Buffer<int>& labels = components.labels;
  std::vector<Vector> modes;
  const auto add = [&](const auto& valueAt) {
    Values mode(labels.size());
    for (std::size_t i = 0; i < mode.size(); ++i) mode[i] = valueAt(i);
    modes.push_back(copyToDevice(mode));
  };
  for (int c = 0; c < components.count; ++c) add([&](std::size_t i) { return labels[i] == c ? 1.0 : 0.0; });
  std::vector<Values> axes = positions(a.rows(), components, requests);
  if (static_cast<int>(axes.size()) != components.count) return modes;
  // A rotation about a distant origin would be a translation to within rounding.
  for (Values& axis : axes) {
    const double centre = sumAll(a.comm(), std::accumulate(axis.begin(), axis.end(), 0.0)) /
                          static_cast<double>(a.rows().globalSize());
    for (double& position : axis) position -= centre;
  }
  for (int c = 0; c < components.count; ++c) {
    for (int d = c + 1; d < components.count; ++d)
      add([&](std::size_t i) { return labels[i] == c ? -axes[d][i] : (labels[i] == d ? axes[c][i] : 0.0); });
  }
  return modes;
}

std::vector<Vector> suppliedModes(const Matrix& a, const Requests& requests) {
  if (!requests.hasVectors("Near Null Space") && !requests.hasVectors("Coordinates")) return {};
  return nearNullSpace(a, requests);
}

}  // namespace Pommel
