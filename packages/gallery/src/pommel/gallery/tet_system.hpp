#pragma once

#include "pommel/gallery/gallery.hpp"
#include "pommel/gallery/tet_mesh.hpp"
#include "pommel/io/assembly.hpp"

namespace Pommel::Gallery {

/// Collects a finite element system as such a code would hand it over: in a shuffled order within each field,
/// and with its Dirichlet rows left in. Each rank keeps the rows of a slab along x.
class TetSystem {
 public:
  TetSystem(double length, std::uint64_t seed, Comm comm)
      : length_(length), seed_(seed), comm_(std::move(comm)) {}

  /// A field with `components` unknowns at each of the first `count` points. Returns the index of its first
  /// unknown, from which they count point by point.
  int addField(const std::vector<Point>& points, int count, int components);
  /// Prescribes zero. It must precede any entry.
  void fix(int unknown) { fixed_[unknown] = 1; }
  void add(int row, int column, double value);
  void addSymmetric(int first, int second, double value) {
    add(first, second, value);
    add(second, first, value);
  }
  void load(int row, double value) { load_[row] += fixed_[row] != 0 ? 0 : value; }

  /// Collective.
  Problem finish();

 private:
  double length_;
  std::uint64_t seed_;
  Comm comm_;
  std::vector<GlobalOrdinal> blockSizes_;
  std::vector<GlobalOrdinal> ids_;
  std::vector<char> owned_;
  std::vector<char> fixed_;
  std::vector<double> load_;
  std::vector<std::vector<IO::Entry>> rows_;
};

}  // namespace Pommel::Gallery
