#pragma once

#include "pommel/monolithic/strong_entries.hpp"

namespace Pommel {

/// Collective. For each field of K, a prolongator whose columns have their sites. One without columns stands
/// for a field that the smoother deals with alone.
std::vector<MatrixPtr> fieldProlongators(const BlockMatrix& k, const StrongEntries& strong, int rowsPerRank);

}  // namespace Pommel
