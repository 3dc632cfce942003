#pragma once

#include <cstdint>

#include "pommel/gallery/numbering.hpp"

namespace Pommel::Gallery {

/// A box of cubes with sides of 1/cells, each cut into six tetrahedra, with the vertices moved at random.
struct TetMesh {
  /// The box is `length` by 1 by 1.
  TetMesh(int cells, int length, std::uint64_t seed);

  struct Cell {
    /// Four vertices, then the midpoints of the edges `edgeEnds`.
    std::array<int, 10> nodes;
    /// Face f lies opposite vertex f.
    std::array<int, 4> faces;
    /// Whether the face's normal points out of this cell.
    std::array<bool, 4> outward;
    /// Of the barycentric coordinates.
    std::array<Point, 4> gradients;
    double volume;
    Point centre;
  };
  static constexpr std::array<std::array<int, 2>, 6> edgeEnds{
      {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}};

  int vertexCount = 0;
  /// The vertices, then the midpoints.
  std::vector<Point> nodes;
  std::vector<Point> faceCentres;
  std::vector<Cell> cells;
};

inline double inner(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Point plus(const Point& a, double factor, const Point& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

}  // namespace Pommel::Gallery
