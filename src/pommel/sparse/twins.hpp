#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// Collective. Finds two or three equal, uncoupled components in any order of the unknowns, by pairing rows
/// that hold the same values. Where several do, as on a regular mesh, their order decides, or else their
/// neighbours. The components of a node must lie on one rank.
Repetition findTwinRows(const Matrix& a);

}  // namespace Pommel
