#pragma once

#include <array>
#include <vector>

#include "pommel/base/types.hpp"

namespace Pommel::Gallery {

using Index = std::array<int, 3>;
using Point = std::array<double, 3>;

/// One scalar component of a field: a box of unknowns, numbered with x running fastest.
struct Lattice {
  int field = 0;
  Index extent{1, 1, 1};
  /// Layer l across the last axis lies in the layer (l + shift) / layersPerCell of cells.
  int shift = 0;
  int layersPerCell = 1;
};

/// One unknown.
struct Site {
  int lattice = 0;
  Index index{};
};

/// The numbering of all unknowns, lattice after lattice, and the slab of cells that this rank owns.
class Numbering {
 public:
  /// Collective. Refuses a problem whose matrix, at `entriesPerRow`, would not fit.
  Numbering(std::vector<Lattice> lattices, int dimension, int cells, double entriesPerRow, const Comm& comm);

  int fieldCount() const { return lattices_.back().field + 1; }
  GlobalOrdinal fieldBegin(int field) const;
  GlobalOrdinal fieldSize(int field) const { return fieldBegin(field + 1) - fieldBegin(field); }
  int firstCellLayer() const { return firstCellLayer_; }
  int endCellLayer() const { return endCellLayer_; }

  /// False for the boundary values that are eliminated.
  bool contains(const Site& site) const {
    const Index& extent = lattices_[site.lattice].extent;
    const Index& i = site.index;
    return i[0] >= 0 && i[0] < extent[0] && i[1] >= 0 && i[1] < extent[1] && i[2] >= 0 && i[2] < extent[2];
  }
  GlobalOrdinal id(const Site& site) const {
    const Index& extent = lattices_[site.lattice].extent;
    const Index& i = site.index;
    return begin_[site.lattice] + i[0] + extent[0] * (i[1] + static_cast<GlobalOrdinal>(extent[1]) * i[2]);
  }
  Site site(GlobalOrdinal id) const;

  /// This rank's ids in the fields from `first` to before `end`, ascending.
  std::vector<GlobalOrdinal> ownedIds(int first, int end) const;

 private:
  GlobalOrdinal idsBelow(const Lattice& lattice, int cellLayer) const;

  std::vector<Lattice> lattices_;
  std::vector<GlobalOrdinal> begin_;
  int lastAxis_;
  int cells_;
  int firstCellLayer_;
  int endCellLayer_;
};

/// `count` along each axis in use.
inline Index box(int count, int dimension) { return {count, count, dimension == 3 ? count : 1}; }

inline Index stepped(Index index, int axis, int step) {
  index[axis] += step;
  return index;
}

}  // namespace Pommel::Gallery
