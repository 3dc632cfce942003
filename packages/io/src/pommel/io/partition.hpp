#pragma once

#include <vector>

#include "pommel/io/serial_matrix.hpp"

namespace Pommel::IO {

/// The part of each row of a square matrix, by recursive breadth-first bisection of the graph of K + Kᵀ.
/// The parts are equal in rows to within one. Each is a compact piece, so it holds the unknowns of all fields
/// that live there, whatever their order in the matrix.
std::vector<int> partitionRows(const SerialMatrix& matrix, int parts);

}  // namespace Pommel::IO
