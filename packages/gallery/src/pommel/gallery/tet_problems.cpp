#include "pommel/gallery/tet_problems.hpp"

#include <cmath>

#include "pommel/gallery/tet_system.hpp"

namespace Pommel::Gallery {
namespace {

using Cell = TetMesh::Cell;
using Barycentric = std::array<double, 4>;

/// The rule of four points, which is exact for quadratics.
template <class Visitor>
void forEachQuadraturePoint(const Cell& cell, const Visitor& visit) {
  for (int q = 0; q < 4; ++q) {
    Barycentric at;
    at.fill((5 - std::sqrt(5.0)) / 20);
    at[q] = 1 - 3 * at[q];
    visit(at, cell.volume / 4);
  }
}

std::array<Point, 10> quadraticGradients(const Cell& cell, const Barycentric& at) {
  std::array<Point, 10> gradients{};
  for (int v = 0; v < 4; ++v) gradients[v] = plus({}, 4 * at[v] - 1, cell.gradients[v]);
  for (int e = 0; e < 6; ++e) {
    const auto [a, b] = TetMesh::edgeEnds[e];
    gradients[4 + e] = plus(plus({}, 4 * at[a], cell.gradients[b]), 4 * at[b], cell.gradients[a]);
  }
  return gradients;
}

double linearMass(const Cell& cell, int i, int j) { return cell.volume * (i == j ? 0.1 : 0.05); }

/// μ·∇u:∇v + transposed·∇uᵀ:∇v + λ·div u·div v, and a body force.
struct Material {
  double mu;
  double transposed;
  double lambda;
  Point force;
};

/// For quadratic elements, whose unknowns come first.
void addStiffness(TetSystem& system, const Cell& cell, const Material& material) {
  std::array<std::array<double, 30>, 30> local{};
  forEachQuadraturePoint(cell, [&](const Barycentric& at, double weight) {
    const std::array<Point, 10> g = quadraticGradients(cell, at);
    for (int i = 0; i < 30; ++i) {
      for (int j = 0; j < 30; ++j) {
        local[i][j] += weight * ((i % 3 == j % 3 ? material.mu * inner(g[i / 3], g[j / 3]) : 0) +
                                 material.transposed * g[i / 3][j % 3] * g[j / 3][i % 3] +
                                 material.lambda * g[i / 3][i % 3] * g[j / 3][j % 3]);
      }
    }
  });
  for (int i = 0; i < 30; ++i) {
    system.load(3 * cell.nodes[i / 3] + i % 3, material.force[i % 3] * cell.volume * (i < 12 ? -0.05 : 0.2));
    for (int j = 0; j < 30; ++j)
      system.add(3 * cell.nodes[i / 3] + i % 3, 3 * cell.nodes[j / 3] + j % 3, local[i][j]);
  }
}

/// −q·div v, for the pressure that is `shape(at)` in the cell.
template <class Shape>
void addDivergence(TetSystem& system, const Cell& cell, int pressure, const Shape& shape) {
  forEachQuadraturePoint(cell, [&](const Barycentric& at, double weight) {
    const std::array<Point, 10> g = quadraticGradients(cell, at);
    for (int i = 0; i < 30; ++i)
      system.addSymmetric(pressure, 3 * cell.nodes[i / 3] + i % 3, -weight * shape(at) * g[i / 3][i % 3]);
  });
}

bool isOnWall(const Point& point, int axis) { return point[axis] == 0 || point[axis] == 1; }
bool isOnDuctWall(const Point& point) { return point[0] == 0 || isOnWall(point, 1) || isOnWall(point, 2); }

/// `isFixed` takes a point and a component.
template <class IsFixed, class MaterialAt>
Problem taylorHood(int cells, int length, std::uint64_t seed, const Comm& comm, const IsFixed& isFixed,
                   const MaterialAt& materialAt) {
  const TetMesh mesh(cells, length, seed);
  TetSystem system(length, seed, comm);
  const auto nodes = static_cast<int>(mesh.nodes.size());
  system.addField(mesh.nodes, nodes, 3);
  const int pressure = system.addField(mesh.nodes, mesh.vertexCount, 1);
  for (int i = 0; i < 3 * nodes; ++i) {
    if (isFixed(mesh.nodes[i / 3], i % 3)) system.fix(i);
  }
  for (const Cell& cell : mesh.cells) {
    addStiffness(system, cell, materialAt(cell.centre));
    for (int v = 0; v < 4; ++v)
      addDivergence(system, cell, pressure + cell.nodes[v], [v](const Barycentric& at) { return at[v]; });
  }
  return system.finish();
}

Problem duct(int cells, std::uint64_t seed, const Comm& comm) {
  return taylorHood(
      cells, 3, seed, comm, [](const Point& point, int) { return isOnDuctWall(point); },
      [](const Point& point) {
        return Material{1, 0, 0, {point[1], 0, 0}};
      });
}

Problem beam(int cells, std::uint64_t seed, const Comm& comm) {
  return taylorHood(
      cells, 5, seed, comm, [](const Point& point, int) { return point[0] == 0; },
      [](const Point&) {
        return Material{1e6, 1e6, 0, {0, 0, -1e4}};
      });
}

Problem sinker(int cells, std::uint64_t seed, const Comm& comm) {
  return taylorHood(cells, 1, seed, comm, isOnWall, [](const Point& point) {
    const Point offset = plus(point, -1, {0.5, 0.5, 0.6});
    return inner(offset, offset) < 0.06 ? Material{1e4, 1e4, 0, {0, 0, -1}} : Material{1, 1, 0, {}};
  });
}

Problem biot(int cells, std::uint64_t seed, const Comm& comm) {
  constexpr double step = 100;
  constexpr double mobility = 1e-11;
  constexpr double storage = 1e-10;
  const TetMesh mesh(cells, 1, seed);
  TetSystem system(1, seed, comm);
  std::vector<Point> centres;
  centres.reserve(mesh.cells.size());
  for (const Cell& cell : mesh.cells) centres.push_back(cell.centre);
  system.addField(mesh.nodes, static_cast<int>(mesh.nodes.size()), 3);
  const int flux = system.addField(mesh.faceCentres, static_cast<int>(mesh.faceCentres.size()), 1);
  int pressure = system.addField(centres, static_cast<int>(centres.size()), 1);
  for (int i = 0; i < pressure; ++i) {
    if ((i < flux ? mesh.nodes[i / 3] : mesh.faceCentres[i - flux])[2] == 0) system.fix(i);
  }
  for (const Cell& cell : mesh.cells) {
    addStiffness(system, cell, {4e6, 4e6, 6e6, {0, 0, -1e4 * cell.centre[0]}});
    addDivergence(system, cell, pressure, [](const Barycentric&) { return 1; });
    system.add(pressure, pressure, -storage * cell.volume);
    // Raviart and Thomas's function with a unit flux through face f is ±(x − vertex f)/(3·volume).
    for (int f = 0; f < 4; ++f)
      system.addSymmetric(pressure, flux + cell.faces[f], cell.outward[f] ? -step : step);
    forEachQuadraturePoint(cell, [&](const Barycentric& at, double weight) {
      Point x{};
      for (int v = 0; v < 4; ++v) x = plus(x, at[v], mesh.nodes[cell.nodes[v]]);
      const auto function = [&](int f) {
        return plus({}, (cell.outward[f] ? 1 : -1) / (3 * cell.volume),
                    plus(x, -1, mesh.nodes[cell.nodes[f]]));
      };
      for (int k = 0; k < 16; ++k)
        system.add(flux + cell.faces[k / 4], flux + cell.faces[k % 4],
                   weight * step / mobility * inner(function(k / 4), function(k % 4)));
    });
    ++pressure;
  }
  return system.finish();
}

Problem control(int cells, std::uint64_t seed, const Comm& comm) {
  constexpr double regularisation = 1e-6;
  const TetMesh mesh(cells, 1, seed);
  TetSystem system(1, seed, comm);
  const int state = system.addField(mesh.nodes, mesh.vertexCount, 1);
  const int source = system.addField(mesh.nodes, mesh.vertexCount, 1);
  const int adjoint = system.addField(mesh.nodes, mesh.vertexCount, 1);
  for (int v = 0; v < mesh.vertexCount; ++v) {
    if (!isOnDuctWall(mesh.nodes[v]) && !isOnWall(mesh.nodes[v], 0)) continue;
    system.fix(state + v);
    system.fix(adjoint + v);
  }
  for (const Cell& cell : mesh.cells) {
    for (int k = 0; k < 16; ++k) {
      const int i = cell.nodes[k / 4];
      const int j = cell.nodes[k % 4];
      const double mass = linearMass(cell, k / 4, k % 4);
      system.add(state + i, state + j, mass);
      system.add(source + i, source + j, regularisation * mass);
      system.addSymmetric(adjoint + i, state + j,
                          cell.volume * inner(cell.gradients[k / 4], cell.gradients[k % 4]));
      system.addSymmetric(adjoint + i, source + j, -mass);
      system.load(state + i, cell.centre[0] < 0.5 ? mass : 0);
    }
  }
  return system.finish();
}

Problem stabilised(int cells, std::uint64_t seed, const Comm& comm) {
  constexpr double viscosity = 1e-3;
  const double step = 3.0 / cells;
  const double tau = 1 / std::hypot(2 / step, 2.0 * cells);
  const TetMesh mesh(cells, 3, seed);
  TetSystem system(3, seed, comm);
  system.addField(mesh.nodes, mesh.vertexCount, 3);
  const int pressure = system.addField(mesh.nodes, mesh.vertexCount, 1);
  for (int i = 0; i < pressure; ++i) {
    if (isOnDuctWall(mesh.nodes[i / 3])) system.fix(i);
  }
  for (const Cell& cell : mesh.cells) {
    const Point wind{16 * cell.centre[1] * (1 - cell.centre[1]) * cell.centre[2] * (1 - cell.centre[2]), 0,
                     0};
    for (int k = 0; k < 16; ++k) {
      const int i = cell.nodes[k / 4];
      const int j = cell.nodes[k % 4];
      const Point& test = cell.gradients[k / 4];
      const Point& trial = cell.gradients[k % 4];
      // The mean of the momentum equation's residual, which the streamline and pressure terms test.
      const double residual = cell.volume * (0.25 / step + inner(wind, trial));
      const double momentum = linearMass(cell, k / 4, k % 4) / step +
                              cell.volume * (0.25 * inner(wind, trial) + viscosity * inner(test, trial)) +
                              tau * inner(wind, test) * residual;
      for (int c = 0; c < 3; ++c) {
        system.add(3 * i + c, 3 * j + c, momentum);
        system.add(3 * i + c, pressure + j,
                   cell.volume * (tau * inner(wind, test) * trial[c] - 0.25 * test[c]));
        system.add(pressure + i, 3 * j + c, 0.25 * cell.volume * trial[c] + tau * test[c] * residual);
      }
      system.add(pressure + i, pressure + j, tau * cell.volume * inner(test, trial));
      system.load(3 * i, wind[0] * linearMass(cell, k / 4, k % 4) / step);
    }
  }
  return system.finish();
}

}  // namespace

const std::vector<TetListing>& tetListings() {
  static const std::vector<TetListing> all{
      {"tet-stokes", "Stokes flow in a duct, with Taylor-Hood tetrahedra in a shuffled order", duct},
      {"tet-beam", "An incompressible cantilever, with the same elements", beam},
      {"tet-sinker", "A stiff ball that sinks between free-slip walls, with the same elements", sinker},
      {"tet-biot", "Poroelasticity with displacement, flux and pressure, in SI units", biot},
      {"tet-control", "Distributed control of Poisson's equation", control},
      {"tet-supg", "A time step of stabilised flow with linear elements", stabilised}};
  return all;
}

}  // namespace Pommel::Gallery
