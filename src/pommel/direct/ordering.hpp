#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// Collective. On rank 0, each unknown's place, from 1, in METIS's nested dissection of A's graph. Empty on
/// the other ranks, and on all if Pommel was built without METIS.
std::vector<int> nestedDissection(const MatrixPtr& a);

}  // namespace Pommel
