// Groups grow by joining their strongest neighbours in pairs, until each hangs by a bottleneck. Pairs keep
// the groups round, so that one seldom grows through a neck. Each rank does this for its own unknowns, and
// then all ranks do it alike for the few groups that remain.

#include "pommel/solver/regions.hpp"

#include <cmath>
#include <numeric>

namespace Pommel {
namespace {

/// A pair forms along a link that has this share of the strongest at both its ends. Over a half, so that two
/// pairs make a square and not a line.
constexpr double pairingShare = 0.7;
/// A throat with no more links than this many unknowns have may be that much wider. A pore space has such
/// throats in series, and a mesh that resolves its domain has none.
constexpr double fewUnknowns = 4;
constexpr double fewLinksLatitude = 3;

/// One link for each two of `count` nodes that had any, and no loops.
Buffer<GraphLink> summedLinks(const Buffer<GraphLink>& links, int count) {
  Buffer<int> starts(count + 2);
  for (const GraphLink& link : links)
    starts[std::min(link.from, link.to) + 2] += link.from != link.to ? 1 : 0;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Buffer<GraphLink> sorted(starts.back());
  for (const auto& [from, to, weight] : links) {
    if (from != to)
      sorted[starts[std::min(from, to) + 1]++] = {std::min(from, to), std::max(from, to), weight};
  }
  Buffer<int> places(count, -1);
  int kept = 0;
  for (const GraphLink link : sorted) {
    if (int& place = places[link.to]; place >= 0 && sorted[place].from == link.from) {
      sorted[place].weight += link.weight;
    } else {
      sorted[place = kept++] = link;
    }
  }
  sorted.resize(kept);
  return sorted;
}

/// One round. Writes each region's group, and returns the number of groups.
int pairRegions(const Regions& graph, double narrowness, Buffer<int>& groups) {
  const int count = graph.count();
  Values strongest(count);
  Buffer<int> nearest(count, -1);
  for (const auto& [from, to, weight] : graph.links) {
    if (weight > strongest[from]) std::tie(strongest[from], nearest[from]) = std::pair(weight, to);
    if (weight > strongest[to]) std::tie(strongest[to], nearest[to]) = std::pair(weight, from);
  }
  groups.assign(count, -1);
  int made = 0;
  for (int i = 0; i < count; ++i) {
    if (nearest[i] < 0 || graph.hangsBy(strongest[i], i, narrowness)) groups[i] = made++;
  }
  for (const auto& [from, to, weight] : graph.links) {
    if (groups[from] < 0 && groups[to] < 0 &&
        weight >= pairingShare * std::max(strongest[from], strongest[to]))
      groups[from] = groups[to] = made++;
  }
  // A region that is left over joins a pair or a finished region. Joining another like it could make a chain.
  const Buffer<int> founded = groups;
  for (int i = 0; i < count; ++i) {
    if (groups[i] < 0) groups[i] = founded[nearest[i]] >= 0 ? founded[nearest[i]] : made++;
  }
  return made;
}

/// Returns the final region of each of the first ones.
Buffer<int> mergeRegions(Regions& graph, double narrowness) {
  std::vector<Buffer<int>> rounds;
  for (bool merged = true; merged;) {
    graph.links = summedLinks(graph.links, graph.count());
    Buffer<int>& groups = rounds.emplace_back();
    const int made = pairRegions(graph, narrowness, groups);
    merged = made < graph.count();
    for (Values* values : {&graph.sizes, &graph.volumes}) {
      Values sums(made);
      for (std::size_t i = 0; i < groups.size(); ++i) sums[groups[i]] += (*values)[i];
      *values = std::move(sums);
    }
    for (GraphLink& link : graph.links) link = {groups[link.from], groups[link.to], link.weight};
  }
  for (; rounds.size() > 1; rounds.pop_back()) {
    for (int& group : rounds[rounds.size() - 2]) group = rounds.back()[group];
  }
  return std::move(rounds.front());
}

/// Leaves in `links` those between two unknowns of this rank, wherever they were found. Returns the others
/// that touch this rank's unknowns, from the end that it owns.
std::vector<Entry> takeCrossingLinks(const Layout& layout, const Halo& halo, Buffer<GraphLink>& links) {
  if (layout.comm()->getSize() == 1) return {};
  const auto foreign = std::partition(links.begin(), links.end(), [&](const GraphLink& link) {
    return std::max(link.from, link.to) < layout.size();
  });
  Outbox outbox;
  for (auto link = foreign; link != links.end(); ++link) {
    const GlobalOrdinal from = halo.globalId(link->from);
    const GlobalOrdinal to = halo.globalId(link->to);
    outbox[layout.owner(from)].push_back({from, to, link->weight});
    if (layout.owner(to) != layout.owner(from)) outbox[layout.owner(to)].push_back({to, from, link->weight});
  }
  links.erase(foreign, links.end());
  std::vector<Entry> crossing;
  for (const Entry& entry : deliver(layout.comm(), outbox)) {
    if (!layout.owns(entry.column)) {
      crossing.push_back(entry);
      continue;
    }
    links.push_back({static_cast<int>(entry.row - layout.first()),
                     static_cast<int>(entry.column - layout.first()), entry.value});
  }
  return crossing;
}

/// The regions of all ranks as one graph, without the unknowns that have no links.
Regions joinRanks(const Layout& layout, const Regions& own, const std::vector<Entry>& crossing) {
  Buffer<int> numbers(own.count(), -1);
  std::vector<Entry> nodes;
  for (int r = 0; r < own.count(); ++r) {
    if (!(own.volumes[r] > 0)) continue;
    numbers[r] = static_cast<int>(nodes.size());
    nodes.push_back({static_cast<GlobalOrdinal>(own.sizes[r]), layout.comm()->getRank(), own.volumes[r]});
  }
  Regions all;
  int first = 0;
  for (const Entry& node : entriesOfAllRanks(layout.comm(), nodes)) {
    all.sizes.push_back(static_cast<double>(node.row));
    all.volumes.push_back(node.value);
    first += node.column < layout.comm()->getRank() ? 1 : 0;
  }
  for (int& number : numbers) number += number < 0 ? 0 : first;
  all.labels = own.labels;
  for (int& label : all.labels) label = numbers[label];

  GlobalIds ends;
  for (const Entry& entry : crossing) ends.push_back(entry.column);
  const GhostList ghosts(layout, std::move(ends));
  const Buffer<int> labels = Halo(layout, ghosts.ids()).extended(all.labels);
  Buffer<GraphLink> links;
  for (const auto& [from, to, weight] : own.links) links.push_back({numbers[from], numbers[to], weight});
  for (const auto& [from, to, weight] : crossing) {
    if (from < to) links.push_back({labels[from - layout.first()], labels[ghosts.index(to)], weight});
  }
  std::vector<Entry> sent;
  for (const auto& [from, to, weight] : summedLinks(links, all.count())) sent.push_back({from, to, weight});
  for (const auto& [from, to, weight] : entriesOfAllRanks(layout.comm(), sent))
    all.links.push_back({static_cast<int>(from), static_cast<int>(to), weight});
  return all;
}

}  // namespace

bool Regions::hangsBy(double weight, int region, double narrowness) const {
  const double share = weight / volumes[region];
  const bool fewLinks = share * sizes[region] < fewUnknowns;
  const double bound = fewLinks ? fewLinksLatitude * narrowness : narrowness;
  return share * share * sizes[region] < bound * bound;
}

Regions findRegions(const Layout& layout, const Halo& halo, Buffer<GraphLink> links, double narrowness) {
  const std::vector<Entry> crossing = takeCrossingLinks(layout, halo, links);
  Regions own{{}, Values(layout.size(), 1), Values(layout.size()), std::move(links)};
  for (const auto& [from, to, weight] : own.links) {
    own.volumes[from] += weight;
    own.volumes[to] += weight;
  }
  for (const Entry& entry : crossing) own.volumes[entry.row - layout.first()] += entry.value;
  own.labels = mergeRegions(own, narrowness);
  Regions all = joinRanks(layout, own, crossing);
  const Buffer<int> merged = mergeRegions(all, narrowness);
  for (int& label : all.labels) label = label < 0 ? label : merged[label];
  return all;
}

std::vector<Entry> entriesOfAllRanks(const Comm& comm, const std::vector<Entry>& own) {
  if (comm->getSize() == 1) return own;
  const int count = static_cast<int>(own.size());
  std::vector<int> counts(comm->getSize());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, rawComm(comm));
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<Entry> all(starts.back());
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(Entry), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Allgatherv(own.data(), count, type, all.data(), counts.data(), starts.data(), type, rawComm(comm));
  MPI_Type_free(&type);
  return all;
}

}  // namespace Pommel
