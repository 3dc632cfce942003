#pragma once

#include <Kokkos_Core.hpp>

#include "pommel/base/types.hpp"

#define POMMEL_PRAGMA(words) _Pragma(#words)
/// Lets the compiler vectorise the next loop, and reorder the sums named in the clauses.
#define POMMEL_SIMD(...) POMMEL_PRAGMA(omp simd __VA_ARGS__)

namespace Pommel {

using Execution = Node::execution_space;

constexpr bool deviceIsHost = std::is_same_v<Node::memory_space, Kokkos::HostSpace>;

/// A Kokkos kernel over 0 ≤ i < count in the node's execution space.
template <class Body>
void forEach(const char* name, int count, const Body& body) {
  Kokkos::parallel_for(name, Kokkos::RangePolicy<Execution, Kokkos::IndexType<int>>(0, count), body);
}

}  // namespace Pommel
