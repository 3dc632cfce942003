#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace Pommel::IO {

/// The most bytes that this process could still take: the least of what the machine, its control groups,
/// `ulimit -v` and `ulimit -d` leave.
double memoryLimit();

/// Asks for large pages, where the system has them. First touches of small pages would take over a third of
/// the time of reading a file.
void preferLargePages(void* start, std::size_t bytes);

template <class T>
void reserveLarge(std::vector<T>& items, std::size_t count) {
  items.reserve(count);
  preferLargePages(items.data(), count * sizeof(T));
}

/// For example "1.5 GB".
std::string describeBytes(double bytes);

}  // namespace Pommel::IO
