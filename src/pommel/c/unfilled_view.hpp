#pragma once

#include <sys/mman.h>

#include <Kokkos_Core.hpp>
#include <cstdint>

#include "pommel/base/execution.hpp"

namespace Pommel::Plain {

/// A view of one column, without values. Tpetra must own its arrays, so they cannot come from the arena. A
/// large one lies on huge pages all the same, since touching small ones can cost a quarter of a solve.
template <class View>
View unfilledView(std::size_t size) {
  constexpr std::size_t hugePage = std::size_t{1} << 21;
  constexpr std::size_t width = sizeof(typename View::value_type);
  constexpr bool isFlat = std::is_arithmetic_v<std::remove_pointer_t<typename View::data_type>>;
  const auto properties = Kokkos::view_alloc(std::string("Pommel"), Kokkos::WithoutInitializing);
  const bool isLarge = deviceIsHost && size * width >= hugePage / 4;
  const std::size_t pages = (size * width + hugePage - 1) / hugePage;
  const std::size_t allocated = isLarge ? (pages + 1) * hugePage / width : size;
  View whole;
  if constexpr (isFlat) {
    whole = View(properties, allocated);
  } else {
    whole = View(properties, allocated, 1);
  }
  if (!isLarge) return whole;
  const std::size_t first = -reinterpret_cast<std::uintptr_t>(whole.data()) % hugePage / width;
#ifdef MADV_HUGEPAGE
  madvise(whole.data() + first, pages * hugePage, MADV_HUGEPAGE);
#endif
  if constexpr (isFlat) {
    return View(whole, std::pair(first, first + size));
  } else {
    return View(whole, std::pair(first, first + size), Kokkos::ALL);
  }
}

}  // namespace Pommel::Plain
