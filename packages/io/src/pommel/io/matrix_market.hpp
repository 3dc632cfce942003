#pragma once

#include <string>

#include "pommel/io/memory_budget.hpp"
#include "pommel/io/serial_matrix.hpp"

/// The serial reader, which needs neither MPI nor Trilinos. docs/files.md says what it accepts. Every fault
/// in a file is a Pommel::Error that starts with "path:line: ".
namespace Pommel::IO {

/// Matrix Market, or bare "row column value" triplets. A file that needs more than `memory` bytes is refused.
SerialMatrix parseMatrix(const std::string& path, double memory = memoryLimit());

enum class Numbers { real, whole };

/// Matrix Market, or a bare table with one line for each row.
SerialArray parseArray(const std::string& path, Numbers numbers = Numbers::real,
                       double memory = memoryLimit());

}  // namespace Pommel::IO
