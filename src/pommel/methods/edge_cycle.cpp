#include "pommel/methods/edge_cycle.hpp"

#include <array>

#include "pommel/gauge/edge_directions.hpp"
#include "pommel/multigrid/multigrid.hpp"
#include "pommel/multigrid/smoother.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

constexpr int lanesPerNode = 4;

/// What depends on the mesh alone.
struct NodalSpace {
  Values directions;
  MatrixPtr toEdges;
  MatrixPtr toNodes;
};

/// The mean over the three components of each one's Galerkin matrix, which is like a Laplacian. One hierarchy
/// then serves all.
MatrixPtr nodalMatrix(const MatrixPtr& a, const NodalSpace& space) {
  // Of a component's three derivatives the curl holds two, so the mean falls short where a field varies
  // across itself.
  constexpr double share = 1.3 / 3;
  using Direction = std::array<double, lanesPerNode>;
  Buffer<Direction> directions(a->rows().size());
  for (std::size_t k = 0; k < space.directions.size(); ++k)
    directions[k / lanesPerNode][k % lanesPerNode] = space.directions[k];
  directions = a->halo().extended(std::move(directions));
  const MatrixPtr aligned = transformed(*a, [&](int i, int j, double value) {
    const Direction& own = directions[i];
    return share * value *
           (own[0] * directions[j][0] + own[1] * directions[j][1] + own[2] * directions[j][2]);
  });
  const MatrixPtr galerkin = product(product(space.toNodes, aligned), space.toEdges);
  Values missing = galerkin->diagonal();
  for (double& value : missing) value = value > 0 ? 0 : 1 - value;
  return shifted(galerkin->rows(), galerkin, missing);
}

void spreadOverLanes(const ConstVector& directions, const ConstVector& x, const Vector& lanes) {
  const double* direction = directions.data();
  const double* in = x.data();
  double* out = lanes.data();
  forEach(
      "edges to lanes", length(x), KOKKOS_LAMBDA(std::ptrdiff_t e) {
        for (int c = 0; c < lanesPerNode; ++c)
          out[lanesPerNode * e + c] = direction[lanesPerNode * e + c] * in[e];
      });
}

void addAlongDirections(const ConstVector& directions, const ConstVector& lanes, const Vector& y) {
  const double* direction = directions.data();
  const double* in = lanes.data();
  double* out = y.data();
  forEach(
      "lanes to edges", length(y), KOKKOS_LAMBDA(std::ptrdiff_t e) {
        for (int c = 0; c < 3; ++c) out[e] += direction[lanesPerNode * e + c] * in[lanesPerNode * e + c];
      });
}

}  // namespace

OperatorPtr edgeCycle(Context& context, const MatrixPtr& a, const NodeGraph& graph,
                      const MatrixPtr& laplacian) {
  const NodalSpace& space = context.rememberFor(graph.gradient(), "nodal space", [&] {
    const MatrixPtr toEdges = midpoints(graph);
    return NodalSpace{
        edgeDirections(graph, laplacian, context.requests().vectors("Coordinates", laplacian->rows())),
        toEdges, transposed(toEdges)};
  });
  const MatrixPtr nodal = nodalMatrix(a, space);
  const OperatorPtr cycle = context.reuse("nodal vectors", singleBlock(nodal),
                                          [&] { return sharedMultigrid(nodal, context.multigridOptions()); });
  const auto smoother = std::make_shared<Smoother>(*a, true, 1, context.multigridOptions().coloured);
  const Vector directions = copyToDevice(space.directions);
  const Vector onEdges = allocate<Vector>(space.directions.size());
  const Vector rhs = allocate<Vector>(std::size_t{lanesPerNode} * nodal->rows().size());
  const Vector correction = allocate<Vector>(rhs.extent(0));
  const auto correct = [=, toEdges = space.toEdges, toNodes = space.toNodes](const Vector& r,
                                                                             const Vector& y) {
    spreadOverLanes(directions, r, onEdges);
    toNodes->multiplyLanes(lanesPerNode, 1, onEdges.data(), 0, nullptr, rhs.data());
    cycle->act(rhs, correction);
    toEdges->multiplyLanes(lanesPerNode, 1, correction.data(), 0, nullptr, onEdges.data());
    addAlongDirections(directions, onEdges, y);
  };
  return makeOperator("auxiliary space cycle", a->rows(), LevelCycle{smoother, {correct}},
                      {{"nodal vector fields", cycle}});
}

}  // namespace Pommel
