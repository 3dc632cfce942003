#include "pommel/direct/ordering.hpp"

#ifdef POMMEL_HAS_METIS
#include <metis.h>

#include <limits>

#include "pommel/sparse/arithmetic.hpp"
#endif

namespace Pommel {

std::vector<int> nestedDissection([[maybe_unused]] const MatrixPtr& a) {
#ifdef POMMEL_HAS_METIS
  // One rank must hold the graph, with the entries of both triangles, and count them in an int.
  if (a->globalEntryCount() > std::numeric_limits<int>::max() / 2) return {};
  const Rows graph = gathered(*sum(1, a, 1, transposed(a)));
  idx_t n = graph.count();
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
  neighbours.reserve(graph.entryCount());
  for (int i = 0; i < n; ++i) {
    graph.visit(i, [&](int j, double) {
      if (j != i) neighbours.push_back(j);
    });
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  std::vector<idx_t> order(n);
  std::vector<idx_t> place(n);
  if (n == 0 || METIS_NodeND(&n, starts.data(), neighbours.data(), nullptr, nullptr, order.data(),
                             place.data()) != METIS_OK)
    return {};
  for (idx_t& value : place) ++value;
  return {place.begin(), place.end()};
#else
  return {};
#endif
}

}  // namespace Pommel
