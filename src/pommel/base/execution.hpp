#pragma once

#include <Kokkos_Core.hpp>

#include "pommel/base/types.hpp"

#define POMMEL_PRAGMA(words) _Pragma(#words)
/// Lets the compiler vectorise the next loop, and reorder the sums named in the clauses.
#define POMMEL_SIMD(...) POMMEL_PRAGMA(omp simd __VA_ARGS__)

namespace Pommel {

using Execution = Node::execution_space;

constexpr bool deviceIsHost = std::is_same_v<Node::memory_space, Kokkos::HostSpace>;

/// A test's stand-in for threads on a serial node: the value of POMMEL_SHUFFLED_THREADS, or 0. Kernels then
/// split their work for that many threads, and run it in a scrambled order.
int shuffledThreads();
void runShuffled(int count, const void* body, void (*call)(const void*, int));

/// Into how many pieces a kernel whose rows wait for each other splits them.
inline int threadCount() {
  return shuffledThreads() > 0 ? shuffledThreads() : static_cast<int>(Execution().concurrency());
}

/// A Kokkos kernel over 0 ≤ i < count in the node's execution space.
template <class Body>
void forEach(const char* name, int count, const Body& body) {
  if constexpr (deviceIsHost) {
    if (shuffledThreads() > 0)
      return runShuffled(count, &body, [](const void* own, int i) { (*static_cast<const Body*>(own))(i); });
  }
  Kokkos::parallel_for(name, Kokkos::RangePolicy<Execution, Kokkos::IndexType<int>>(0, count), body);
}

}  // namespace Pommel
