#include "pommel/gallery/tet_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

namespace Pommel::Gallery {
namespace {

/// In cells. No tetrahedron turns inside out below a quarter.
constexpr double largestMove = 0.15;

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

void measure(TetMesh::Cell& cell, const std::vector<Point>& nodes) {
  cell.centre = {};
  for (int v = 0; v < 4; ++v) {
    const auto from = [&](int step) {
      return plus(nodes[cell.nodes[(v + step) % 4]], -1, nodes[cell.nodes[(v + 1) % 4]]);
    };
    const Point normal = cross(from(2), from(3));
    const double height = inner(normal, from(0));
    cell.gradients[v] = plus({}, 1 / height, normal);
    cell.volume = std::abs(height) / 6;
    cell.centre = plus(cell.centre, 0.25, nodes[cell.nodes[v]]);
  }
}

}  // namespace

TetMesh::TetMesh(int cellsPerUnit, int length, std::uint64_t seed) {
  const Index extent{length * cellsPerUnit + 1, cellsPerUnit + 1, cellsPerUnit + 1};
  const Index stride{1, extent[0], extent[0] * extent[1]};
  vertexCount = stride[2] * extent[2];
  std::mt19937_64 random(seed);
  std::vector<int> corners;
  for (int v = 0; v < vertexCount; ++v) {
    Point& point = nodes.emplace_back();
    bool isCorner = true;
    for (int d = 0; d < 3; ++d) {
      const int i = v / stride[d] % extent[d];
      const double move = largestMove * (static_cast<double>(random() >> 11U) * 0x1p-52 - 1);
      point[d] = (i + (i > 0 && i + 1 < extent[d] ? move : 0)) / cellsPerUnit;
      isCorner = isCorner && i + 1 < extent[d];
    }
    if (isCorner) corners.push_back(v);
  }

  std::map<std::array<int, 2>, int> edges;
  std::map<Index, int> faces;
  for (const int corner : corners) {
    // Each order of the axes is a path through the cube, and so a tetrahedron with ascending vertices.
    Index axes{0, 1, 2};
    do {
      Cell& cell = cells.emplace_back();
      cell.nodes[0] = corner;
      for (int d = 0; d < 3; ++d) cell.nodes[d + 1] = cell.nodes[d] + stride[axes[d]];
      measure(cell, nodes);
      for (int e = 0; e < 6; ++e) {
        const std::array<int, 2> ends{cell.nodes[edgeEnds[e][0]], cell.nodes[edgeEnds[e][1]]};
        const auto [edge, isNew] = edges.emplace(ends, nodes.size());
        if (isNew) nodes.push_back(plus(plus({}, 0.5, nodes[ends[0]]), 0.5, nodes[ends[1]]));
        cell.nodes[4 + e] = edge->second;
      }
      for (int f = 0; f < 4; ++f) {
        const Index others{cell.nodes[f < 1 ? 1 : 0], cell.nodes[f < 2 ? 2 : 1], cell.nodes[f < 3 ? 3 : 2]};
        const auto [face, isNew] = faces.emplace(others, faceCentres.size());
        if (isNew)
          faceCentres.push_back(plus(plus(plus({}, 1.0 / 3, nodes[others[0]]), 1.0 / 3, nodes[others[1]]),
                                     1.0 / 3, nodes[others[2]]));
        cell.faces[f] = face->second;
        cell.outward[f] = isNew;
      }
    } while (std::next_permutation(axes.begin(), axes.end()));
  }
}

}  // namespace Pommel::Gallery
