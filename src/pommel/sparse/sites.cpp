#include "pommel/sparse/sites.hpp"

namespace Pommel {
namespace {

std::vector<int> firstSlots(const std::vector<Quantity>& quantities) {
  std::vector<int> first{0};
  for (const Quantity& quantity : quantities) first.push_back(first.back() + quantity.width);
  return first;
}

}  // namespace

Buffer<int> Sites::slots() const {
  const std::vector<int> first = firstSlots(quantities);
  Buffer<int> result(quantity.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = first[quantity[i]] + component[i];
  return result;
}

int Sites::slotCount() const { return firstSlots(quantities).back(); }

SitesPtr sitesLabelled(const Comm& comm, const Sites& sites, const Buffer<int>& labels, int label) {
  const std::vector<int> first = firstSlots(sites.quantities);
  // For each slot, its rows and the nodes that they lead.
  std::vector<double> counts(std::size_t{2} * first.back());
  const auto part = std::make_shared<Sites>();
  part->coordinates.resize(sites.coordinates.size());
  Buffer<int> newLeader(labels.size(), -1);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] != label) continue;
    const auto row = static_cast<int>(part->leader.size());
    const int slot = first[sites.quantity[i]] + sites.component[i];
    const int leader = sites.leader[i];
    if (leader >= 0 && newLeader[leader] < 0) newLeader[leader] = row;
    part->leader.push_back(leader < 0 ? -1 : newLeader[leader]);
    part->quantity.push_back(slot);
    for (std::size_t axis = 0; axis < sites.coordinates.size(); ++axis)
      part->coordinates[axis].push_back(sites.coordinates[axis][i]);
    // A row without links may have been given any label.
    const bool counted = leader >= 0 || sites.quantities[sites.quantity[i]].kind == Quantity::Kind::MassLike;
    counts[slot] += counted ? 1 : 0;
    counts[first.back() + slot] += part->leader.back() == row ? 1 : 0;
  }
  sumAll(comm, counts.data(), static_cast<int>(counts.size()));

  std::vector<std::pair<int, int>> renamed(first.back());
  for (std::size_t q = 0; q < sites.quantities.size(); ++q) {
    Quantity kept{sites.quantities[q].kind, 0, 0, 0};
    for (int slot = first[q]; slot < first[q + 1]; ++slot) {
      if (counts[slot] == 0) continue;
      renamed[slot] = {static_cast<int>(part->quantities.size()), kept.width++};
      kept.unknowns += static_cast<GlobalOrdinal>(counts[slot]);
      if (sites.quantities[q].nodes > 0)
        kept.nodes += static_cast<GlobalOrdinal>(counts[first.back() + slot]);
    }
    if (kept.width > 0) part->quantities.push_back(kept);
  }
  if (part->quantities.empty()) part->quantities.emplace_back();
  for (int& slot : part->quantity) {
    part->component.push_back(renamed[slot].second);
    slot = renamed[slot].first;
  }
  return part;
}

}  // namespace Pommel
