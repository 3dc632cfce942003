#include "pommel/unknowns/nodes.hpp"

#include "pommel/sparse/graph.hpp"

namespace Pommel {

Buffer<int> Nodes::components(int rowCount) const {
  Buffer<int> labels(rowCount);
  for (int i = 0; i < rowCount; ++i) labels[i] = slots[i] < 0 ? 0 : slots[i] & 3;
  return labels;
}

Nodes numberedNodes(const Matrix& a, int width, const Buffer<int>& leaders, Buffer<int> components,
                    bool reorder) {
  const int n = a.rows().size();
  Buffer<int> order;
  for (int i = 0; i < n; ++i) {
    if (leaders[i] == i) order.push_back(i);
  }
  if (reorder) order = localOrder(a.entries(), std::move(order));
  Nodes nodes{
      width, Layout(a.comm(), static_cast<int>(order.size())), Buffer<int>(order.size() * width, -1), {}, {}};
  Buffer<GlobalOrdinal> ids(n, -1);
  for (int node = 0; node < nodes.layout.size(); ++node) ids[order[node]] = nodes.layout.first() + node;
  for (int i = 0; i < n; ++i) {
    if (leaders[i] < 0) continue;
    ids[i] = ids[leaders[i]];
    nodes.rows[static_cast<std::size_t>(ids[i] - nodes.layout.first()) * width + components[i]] = i;
  }
  ids = a.halo().extended(std::move(ids));
  components = a.halo().extended(std::move(components));
  GlobalIds remote;
  std::copy_if(ids.begin() + n, ids.end(), std::back_inserter(remote),
               [](GlobalOrdinal id) { return id >= 0; });
  const GhostList ghosts(nodes.layout, std::move(remote));
  nodes.ghosts = ghosts.ids();
  nodes.slots.resize(ids.size());
  for (std::size_t j = 0; j < ids.size(); ++j)
    nodes.slots[j] = ids[j] < 0 ? -1 : 4 * ghosts.index(ids[j]) + components[j];
  return nodes;
}

}  // namespace Pommel
