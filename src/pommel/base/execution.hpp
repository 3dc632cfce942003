#pragma once

#include <Kokkos_Core.hpp>

#include "pommel/base/pieces.hpp"
#include "pommel/base/types.hpp"

#define POMMEL_PRAGMA(words) _Pragma(#words)
/// Lets the compiler vectorise the next loop, and reorder the sums named in the clauses.
#define POMMEL_SIMD(...) POMMEL_PRAGMA(omp simd __VA_ARGS__)

namespace Pommel {

using Execution = Node::execution_space;

constexpr bool deviceIsHost = std::is_same_v<Node::memory_space, Kokkos::HostSpace>;

#if defined(KOKKOS_ENABLE_OPENMP) || defined(KOKKOS_ENABLE_THREADS)
constexpr bool runsOnHostThreads = deviceIsHost;
#else
constexpr bool runsOnHostThreads = false;
#endif

constexpr bool isParallelNode = runsOnHostThreads || !deviceIsHost;

/// A Kokkos kernel over 0 ≤ i < count in the node's execution space. On the host, one thread runs fewer than
/// `LeastShared` iterations alone.
template <int LeastShared = 8192, class Body>
void forEach(const char* name, int count, const Body& body) {
  if constexpr (deviceIsHost) {
    if (shuffledThreads() > 0) return runShuffled(count, &body, callBody<Body>);
  }
  if constexpr (runsOnHostThreads) {
    if (count < LeastShared) {
      for (int i = 0; i < count; ++i) body(i);
      return;
    }
  }
  Kokkos::parallel_for(name, Kokkos::RangePolicy<Execution, Kokkos::IndexType<int>>(0, count), body);
}

/// The same where each iteration takes hundreds of rows.
template <class Body>
void forEachBlock(const char* name, int count, const Body& body) {
  forEach<4>(name, count, body);
}

}  // namespace Pommel
