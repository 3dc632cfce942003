#include "pommel/gauge/edge_directions.hpp"

#include <array>
#include <cmath>

#include "pommel/multigrid/multigrid.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

constexpr int axes = 3;
constexpr int width = 4;
/// A direction in which the functions vary less than this share, in the square, holds mostly their roughness.
constexpr double weakestDirection = 1e-3;

/// The shift evens out the modes that are longer than some thirty cells, so that in a long domain the
/// functions vary across it too.
constexpr double smoothingShift = 1e-3;
/// Each step takes about two thirds off the roughness.
constexpr int smoothingSteps = 5;

using Tensor = std::array<double, std::size_t{axes} * axes>;

Tensor multiplied(const Tensor& x, const Tensor& y) {
  Tensor result{};
  for (int k = 0; k < axes * axes; ++k) {
    for (int inner = 0; inner < axes; ++inner)
      result[k] += x[k / axes * axes + inner] * y[inner * axes + k % axes];
  }
  return result;
}

/// By the iteration of Newton and Schulz. Unlike a Cholesky factor, it turns with the tensor and so stays
/// smooth.
Tensor inverseSquareRoot(Tensor c) {
  const double trace = c[0] + c[4] + c[8];
  if (!(trace > 0)) return {};
  Tensor root{};
  for (int k = 0; k < axes * axes; ++k) c[k] /= trace;
  for (int d = 0; d < axes; ++d) {
    c[d * axes + d] += weakestDirection;
    root[d * axes + d] = 1;
  }
  // A small eigenvalue grows by half in each step, so these reach the weakest direction.
  for (int step = 0; step < 10; ++step) {
    Tensor factor = multiplied(root, c);
    for (int k = 0; k < axes * axes; ++k) factor[k] = (k % (axes + 1) == 0 ? 1.5 : 0) - 0.5 * factor[k];
    c = multiplied(c, factor);
    root = multiplied(factor, root);
  }
  for (double& value : root) value /= std::sqrt(trace);
  return root;
}

/// Rough versions of the lowest eigenvectors but the constant, with natural boundary conditions. They need
/// not converge, but must be smooth.
std::vector<Vector> smoothFunctions(const MatrixPtr& laplacian) {
  const Layout& nodes = laplacian->rows();
  const Comm& comm = nodes.comm();
  Values mass = laplacian->diagonal();
  Values shift = rowSums(*laplacian);
  for (int i = 0; i < nodes.size(); ++i) {
    const bool linked = laplacian->entries().length(i) > 1;
    shift[i] = linked ? smoothingShift * mass[i] - shift[i] : 0;
    mass[i] = linked ? mass[i] : 0;
  }
  const MatrixPtr neumann = shifted(nodes, laplacian, shift);
  const RCP<Inverse> cycle = scalarMultigrid(singleBlock(neumann), {});
  const Vector weights = copyToDevice(mass);
  const Vector rhs = makeVector(nodes);
  const Vector residual = makeVector(nodes);
  const Vector correction = makeVector(nodes);
  std::vector<Vector> functions{makeVector(nodes)};
  fill(functions[0], 1);
  const auto orthonormalise = [&](std::size_t k) {
    for (std::size_t earlier = 0; earlier <= k; ++earlier) {
      multiplyEntries(rhs, weights, functions[k]);
      const double share = dot(comm, rhs, functions[earlier]);
      if (earlier < k) combine(functions[k], 1, functions[k], -share, functions[earlier]);
      if (earlier == k && share > 0) assign(functions[k], 1 / std::sqrt(share), functions[k]);
    }
  };
  orthonormalise(0);
  for (int d = 1; d <= axes; ++d) {
    const Vector x = functions.emplace_back(randomVector(nodes, 30 + d));
    // Inverse iteration, with one cycle for each solve. From the second step on it corrects x, so the cycle's
    // own roughness fades.
    for (int step = 0; step < smoothingSteps; ++step) {
      orthonormalise(d);
      multiplyEntries(rhs, weights, x);
      neumann->act(x, residual);
      const double quotient = dot(comm, x, residual);
      combine(residual, quotient, rhs, -1, residual);
      cycle->act(step == 0 ? rhs : residual, correction);
      combine(x, step == 0 ? 0 : 1, x, 1, correction);
    }
    orthonormalise(d);
  }
  return {functions.begin() + 1, functions.end()};
}

}  // namespace

MatrixPtr midpoints(const NodeGraph& graph) {
  const auto halves = allocate<HostArray<double>>(graph.gradient()->entries().entryCount());
  std::fill_n(halves.data(), halves.extent(0), 0.5);
  return make<Matrix>(*graph.gradient(), halves);
}

Values edgeDirections(const NodeGraph& graph, const MatrixPtr& laplacian, std::vector<Vector> coordinates) {
  if (coordinates.empty()) coordinates = smoothFunctions(laplacian);
  const Matrix& gradient = *graph.gradient();
  const Matrix& transpose = *graph.transpose();
  const int edges = gradient.rows().size();
  using Step = std::array<double, axes>;
  Buffer<Step> steps(edges);
  const Vector difference = makeVector(gradient.rows());
  for (std::size_t d = 0; d < std::min<std::size_t>(coordinates.size(), axes); ++d) {
    gradient.act(coordinates[d], difference);
    const auto values = onHost(difference);
    for (int e = 0; e < edges; ++e) steps[e][d] = gradient.entries().length(e) == 2 ? values(e) : 0;
  }

  // The mean of step·stepᵀ over each node's edges, and then over its neighbours.
  steps = transpose.halo().extended(std::move(steps));
  Buffer<Tensor> spread(transpose.rows().size());
  for (int node = 0; node < transpose.rows().size(); ++node) {
    const double share = 1.0 / std::max(transpose.entries().length(node), 1);
    transpose.entries().visit(node, [&](int e, double) {
      for (int k = 0; k < axes * axes; ++k)
        spread[node][k] += share * steps[e][k / axes] * steps[e][k % axes];
    });
  }
  spread = laplacian->halo().extended(std::move(spread));
  Buffer<Tensor> frames(transpose.rows().size());
  for (int node = 0; node < transpose.rows().size(); ++node) {
    const double share = 1.0 / std::max(laplacian->entries().length(node), 1);
    Tensor mean{};
    laplacian->entries().visit(node, [&](int j, double) {
      for (int k = 0; k < axes * axes; ++k) mean[k] += share * spread[j][k];
    });
    frames[node] = inverseSquareRoot(mean);
  }

  frames = gradient.halo().extended(std::move(frames));
  Values directions(std::size_t{width} * edges);
  for (int e = 0; e < edges; ++e) {
    gradient.entries().visit(e, [&](int node, double) {
      for (int k = 0; k < axes * axes; ++k)
        directions[width * e + k / axes] += 0.5 * frames[node][k] * steps[e][k % axes];
    });
  }
  return directions;
}

}  // namespace Pommel
