#pragma once

#include <Trilinos_version.h>

#include <cstddef>

/// Spellings that differ between Trilinos versions.
namespace Pommel::compat {

#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
template <class Map>
std::size_t localSize(const Map& map) {
  return map.getLocalNumElements();
}
#else
template <class Map>
std::size_t localSize(const Map& map) {
  return map.getNodeNumElements();
}
#endif

}  // namespace Pommel::compat
