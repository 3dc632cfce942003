#pragma once

#include <optional>

#include "pommel/sparse/sites.hpp"
#include "pommel/unknowns/nodes.hpp"
#include "pommel/unknowns/row_summary.hpp"

/// The one search for quantities, nodes and components. All functions are collective.
namespace Pommel {

/// For K's first field. Each list of `keys` is a guess at its nodes, and the first that passes its check is
/// kept. After them come the nonzero pattern, equal values, and components without nodes.
Sites findSites(const BlockMatrix& k, const Buffer<char>& fixed, const std::vector<NodeKeys>& keys,
                const GlobalIds& ids = {});

/// Those of A's layout. A matrix that came through no door has them found from its own entries.
SitesPtr sitesOf(const Matrix& a);

/// The sites of A as nodes, if they are one vector field of two or three components.
std::optional<Nodes> nodesOf(const Matrix& a, const Sites& sites);
inline std::optional<Nodes> findNodes(const Matrix& a) { return nodesOf(a, *sitesOf(a)); }

}  // namespace Pommel
