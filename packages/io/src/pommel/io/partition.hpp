#pragma once

#include <vector>

#include "pommel/io/serial_matrix.hpp"

namespace Pommel::IO {

/// The part of each row of a square matrix, from Scotch's partition of the graph of K + Kᵀ; the same on every
/// run. A part is a compact piece, so it holds the unknowns of all fields that live there, whatever their
/// order in the matrix.
std::vector<int> partitionRows(const SerialMatrix& matrix, int parts);

}  // namespace Pommel::IO
