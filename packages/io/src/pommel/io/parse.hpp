#pragma once

#include <string>

#include "pommel/io/request.hpp"
#include "pommel/io/serial_matrix.hpp"

/// The serial reader, which needs neither MPI nor Trilinos. It tells the format from the content, and
/// docs/files.md says what it accepts. Every fault in a file is a Pommel::Error that starts with "path:".
namespace Pommel::IO {

/// `path` may end in ":NAME", to choose one of several variables.
SerialMatrix parseMatrix(const std::string& path, Request request);
SerialArray parseArray(const std::string& path, Request request);

/// A file that needs more than `memory` bytes is refused.
SerialMatrix parseMatrix(const std::string& path, double memory = memoryLimit());
SerialArray parseArray(const std::string& path, Numbers numbers = Numbers::real,
                       double memory = memoryLimit());

/// The file that `path` stands for: without ":NAME", and the first part if it is the stem of hypre's files.
std::string fileOf(const std::string& path);

}  // namespace Pommel::IO
