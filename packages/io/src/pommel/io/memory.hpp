#pragma once

#include <string>

namespace Pommel::IO {

/// The most bytes that this process could hold: the least of the machine's memory, its control group's
/// limit and its address space limit.
double memoryLimit();

/// For example "1.5 GB".
std::string describeBytes(double bytes);

}  // namespace Pommel::IO
