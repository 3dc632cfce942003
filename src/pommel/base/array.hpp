#pragma once

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cstddef>
#include <memory>

#include <vector>

#include "pommel/base/arena.hpp"
#include "pommel/base/execution.hpp"

namespace Pommel {

/// A Kokkos view that shares the ownership of its memory, which on the host comes from the arena.
template <class T, class Space>
class Array : public Kokkos::View<T*, Space, Kokkos::MemoryUnmanaged> {
  using View = Kokkos::View<T*, Space, Kokkos::MemoryUnmanaged>;

 public:
  Array() = default;
  /// Without an owner the memory is borrowed.
  Array(T* data, std::size_t size, std::shared_ptr<void> owner = {})
      : View(data, size), owner_(std::move(owner)) {}
  /// Adds const.
  template <class U, class = std::enable_if_t<std::is_same_v<const U, T>>>
  Array(const Array<U, Space>& other)  // NOLINT(google-explicit-constructor)
      : Array(other.data(), other.extent(0), other.owner()) {}

  const std::shared_ptr<void>& owner() const { return owner_; }

 private:
  std::shared_ptr<void> owner_;
};

template <class T>
using DeviceArray = Array<T, Node::memory_space>;
template <class T>
using HostArray = Array<T, Kokkos::HostSpace>;

/// An array without initial values. Pages that are never written cost nothing.
template <class Result>
Result allocate(std::size_t size) {
  using T = typename Result::value_type;
  using Space = typename Result::memory_space;
  if constexpr (std::is_same_v<Space, Kokkos::HostSpace>) {
    std::shared_ptr<void> owner(arena::acquire(size * sizeof(T)), arena::release);
    return {static_cast<T*>(owner.get()), size, owner};
  } else {
    std::shared_ptr<void> owner(Kokkos::kokkos_malloc<Space>(size * sizeof(T)), Kokkos::kokkos_free<Space>);
    return {static_cast<T*>(owner.get()), size, owner};
  }
}

template <class T, class Space>
Array<T, Space> slice(const Array<T, Space>& x, int begin, int end) {
  return {x.data() + begin, static_cast<std::size_t>(end - begin), x.owner()};
}

/// to = from, between any two memory spaces.
template <class To, class From>
void copyValues(const To& to, const From& from) {
  if constexpr (deviceIsHost) {
    if (to.data() != from.data()) std::copy_n(from.data(), from.extent(0), to.data());
  } else {
    Kokkos::deep_copy(to, from);
  }
}

/// An array of the same size in another memory space: `array` itself if the space is the same.
template <class Result, class T, class Space>
Result mirror(const Array<T, Space>& array) {
  if constexpr (std::is_same_v<Space, typename Result::memory_space>) {
    return array;
  } else {
    return allocate<Result>(array.extent(0));
  }
}

/// The arrays one after the other.
template <class T>
HostArray<T> concatenated(const std::vector<HostArray<T>>& parts) {
  if (parts.size() == 1) return parts.front();
  std::vector<std::size_t> starts{0};
  for (const HostArray<T>& part : parts) starts.push_back(starts.back() + part.extent(0));
  auto whole = allocate<HostArray<T>>(starts.back());
  const auto copy = [&](int k) {
    std::copy_n(parts[k].data(), parts[k].extent(0), whole.data() + starts[k]);
  };
  runOnThreads(static_cast<int>(parts.size()), &copy, callBody<decltype(copy)>);
  return whole;
}

/// The first `size` values of an array from `allocate`. The rest goes back to the arena.
template <class T>
HostArray<T> truncated(const HostArray<T>& array, std::size_t size) {
  arena::shrink(array.data(), size * sizeof(T));
  return {array.data(), size, array.owner()};
}

template <class T>
struct ArenaAllocator {
  using value_type = T;
  ArenaAllocator() = default;
  template <class U>
  explicit ArenaAllocator(const ArenaAllocator<U>& /*other*/) {}
  T* allocate(std::size_t size) { return static_cast<T*>(arena::acquire(size * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*size*/) { arena::release(memory); }
  bool operator==(const ArenaAllocator& /*other*/) const { return true; }
  bool operator!=(const ArenaAllocator& /*other*/) const { return false; }
};

/// Host data of the set-up phase.
template <class T>
using Buffer = std::vector<T, ArenaAllocator<T>>;
/// One number for each local row, on the host.
using Values = Buffer<double>;

/// The same data for kernels; no copy is made where kernels run on the host.
template <class T>
DeviceArray<T> onDevice(const HostArray<T>& array) {
  auto result = mirror<DeviceArray<T>>(array);
  copyValues(result, array);
  return result;
}

template <class T, class Allocator>
DeviceArray<T> copyToDevice(const std::vector<T, Allocator>& data) {
  auto array = allocate<DeviceArray<T>>(data.size());
  copyValues(array, HostArray<const T>(data.data(), data.size()));
  return array;
}

}  // namespace Pommel
