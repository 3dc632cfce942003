#pragma once

#include "pommel/gallery/gallery.hpp"

namespace Pommel::Gallery {

/// A problem on tetrahedra. It has the options `size` and `seed` alone.
struct TetListing {
  const char* name;
  const char* help;
  Problem (*make)(int cells, std::uint64_t seed, const Comm& comm);
};

const std::vector<TetListing>& tetListings();

}  // namespace Pommel::Gallery
