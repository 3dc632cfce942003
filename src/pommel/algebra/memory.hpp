#pragma once

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "pommel/algebra/types.hpp"

#define POMMEL_PRAGMA(words) _Pragma(#words)
/// Lets the compiler vectorise the next loop, and reorder the sums named in the clauses.
#define POMMEL_SIMD(...) POMMEL_PRAGMA(omp simd __VA_ARGS__)

namespace Pommel {

using Execution = Node::execution_space;
using Device = Kokkos::Device<Execution, Node::memory_space>;
constexpr bool deviceIsHost = std::is_same_v<Node::memory_space, Kokkos::HostSpace>;

template <class T>
using DeviceArray = Kokkos::View<T*, Device>;
template <class T>
using HostArray = Kokkos::View<T*, Kokkos::HostSpace>;

/// Asks for huge pages. First touches of small pages would otherwise be a third of the set-up time.
void adviseHugePages(void* memory, std::size_t bytes);

/// The most memory that this process has held, in bytes.
double peakMemory();
/// The memory that this process could still take, in bytes; infinite where the system does not tell.
double availableMemory();

/// An array without initial values. Pages that are never written cost nothing.
template <class Array>
Array allocate(std::size_t size) {
  Array array(Kokkos::view_alloc(std::string("Pommel"), Kokkos::WithoutInitializing), size);
  if constexpr (std::is_same_v<typename Array::memory_space, Kokkos::HostSpace>) {
    adviseHugePages(array.data(), size * sizeof(typename Array::value_type));
  }
  return array;
}

template <class T>
struct HugePageAllocator {
  using value_type = T;
  HugePageAllocator() = default;
  template <class U>
  explicit HugePageAllocator(const HugePageAllocator<U>& /*other*/) {}
  T* allocate(std::size_t size) {
    T* memory = std::allocator<T>().allocate(size);
    adviseHugePages(memory, size * sizeof(T));
    return memory;
  }
  void deallocate(T* memory, std::size_t size) { std::allocator<T>().deallocate(memory, size); }
  bool operator==(const HugePageAllocator& /*other*/) const { return true; }
  bool operator!=(const HugePageAllocator& /*other*/) const { return false; }
};

/// Host data of the set-up phase.
template <class T>
using Buffer = std::vector<T, HugePageAllocator<T>>;
/// One number for each local row, on the host.
using Values = Buffer<double>;

/// The same data for kernels; no copy is made where kernels run on the host.
template <class T>
DeviceArray<T> onDevice(const HostArray<T>& array) {
  return Kokkos::create_mirror_view_and_copy(Node::memory_space(), array);
}

template <class T, class Allocator>
DeviceArray<T> copyToDevice(const std::vector<T, Allocator>& data) {
  auto array = allocate<DeviceArray<T>>(data.size());
  if (!data.empty()) Kokkos::deep_copy(array, HostArray<const T>(data.data(), data.size()));
  return array;
}

/// A Kokkos kernel over 0 ≤ i < count in the node's execution space.
template <class Body>
void forEach(const char* name, int count, const Body& body) {
  Kokkos::parallel_for(name, Kokkos::RangePolicy<Execution, Kokkos::IndexType<int>>(0, count), body);
}

}  // namespace Pommel
