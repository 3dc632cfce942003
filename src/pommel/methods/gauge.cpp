// The null space method with a tree–cotree gauge, for [A U; L 0] with A·G = 0 and a gradient G:
//
//     p = (GᵀU)⁻¹·Gᵀf                    since GᵀA = 0
//     v = A⁻¹·(f − U·p)                  with v = 0 on a spanning tree, where A is then definite
//     u = v + G·(L·G)⁻¹·(g − L·v)
//
// GᵀU and −L·G are one nodal Laplacian. In two dimensions the edges off the tree form a tree themselves, and
// A factors without fill. In three, one auxiliary space cycle on all edges takes the place of that solve, and
// one multigrid cycle that of each nodal solve. That form also takes a mass term, A·G = c·U: the last step
// then adds c·U·φ to A·u for its potential φ, which p takes back.
#include "pommel/direct/direct.hpp"
#include "pommel/estimate/spectrum.hpp"
#include "pommel/gauge/gradient.hpp"
#include "pommel/gauge/node_graph.hpp"
#include "pommel/krylov/chebyshev.hpp"
#include "pommel/methods/edge_cycle.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/sparse/symmetry.hpp"

namespace Pommel {
namespace {

NodeGraph findGraph(const Context& context) {
  const BlockMatrix& k = *context.system().matrix();
  const MatrixPtr supplied = context.requests().matrix("Discrete Gradient", k.field(0), k.field(1));
  if (!supplied.is_null() && massFactor(k, *supplied)) {
    const Values diagonal = diagonalOfProduct(k.block(1, 0), Values(k.field(0).size(), 1), supplied);
    Values signs(diagonal.size());
    for (std::size_t i = 0; i < signs.size(); ++i) signs[i] = diagonal[i] > 0 ? -1 : 1;
    const MatrixPtr gradient = scaled(nullptr, supplied, &signs);
    return {gradient, transposed(gradient)};
  }
  const MatrixPtr transpose = localGradients(
      k, context.diagnosis().edgeMass ? Gradients::MappedToConstraints : Gradients::MappedToZero);
  return {transposed(transpose), transpose};
}

struct Gauge {
  NodeGraph graph;
  /// c in A·G = c·U
  double mass;
};

/// With the first set-up's graph, for as long as it fits.
Gauge findGauge(Context& context) {
  for (int attempt = 0; attempt < 2; ++attempt) {
    const NodeGraph& graph = context.remember("gauge", [&] { return findGraph(context); });
    if (const std::optional<double> mass = massFactor(*context.system().matrix(), *graph.gradient()))
      return {graph, *mass};
    context.forget("gauge");
  }
  throw Error("gauging needs a leading block that maps the gradients of the nodes to zero");
}

/// 1 for the multipliers that a Dirichlet row fixes, which is all that the corner block may hold.
Values fixedMultipliers(const System& system) {
  const Buffer<char>& dirichlet = system.form().dirichlet[1];
  const GlobalOrdinal count = countAll(system.comm(), std::count(dirichlet.begin(), dirichlet.end(), 1));
  if (!system.block(1, 1).is_null() && system.block(1, 1)->globalEntryCount() > count)
    throw Error("gauging needs a zero block on the multipliers");
  return {dirichlet.begin(), dirichlet.end()};
}

/// With the tree, each stage magnifies the error of the one before, so one cycle would not do.
OperatorPtr nodalInverse(Context& context, const MatrixPtr& laplacian, bool tree) {
  const bool exact = context.word("Inner", context.isSmall() ? "Exact" : "Multigrid") == "Exact";
  const OperatorPtr cycle = withoutConstant(context, schurProblem("", *context.system().matrix(), {}),
                                            context.invert("nodes", laplacian, 1));
  if ((exact && context.labelFor(1).empty()) || !cycle->isLinear() ||
      (!tree && !context.settings().has("Steps")))
    return cycle;
  const Extremes found =
      context.remember("nodal spectrum", [&] { return extremeModuli(*(cycle * OperatorPtr(laplacian)), 8); });
  // Ritz values lie inside the spectrum.
  const double least = 0.93 * found.least;
  const double greatest = 1.02 * found.greatest;
  const int steps =
      context.choose("Steps", [&] { return std::min(chebyshevSteps(least, greatest, 1e-13), 60); });
  return chebyshevInverse(laplacian, cycle, least, greatest, steps);
}

OperatorPtr cotreeInverse(Context& context, const Values& cotree) {
  const Matrix& a = *context.system().block(0, 0);
  const Values kept = a.halo().extended(cotree);
  const Values& diagonal = a.diagonal();
  // What rounding has left of entries that cancel would spoil the tree.
  const BlockMatrixPtr gauged = singleBlock(filtered(a, [&](int i, int j, double value) {
    return i == j || (kept[i] != 0 && kept[j] != 0 && std::abs(value) > 1e-15 * diagonal[i]);
  }));
  if (!context.labelFor(0).empty()) return context.invert("edges", gauged, 0);
  return context.reuse("edges", gauged, [&] { return condensedInverse(gauged); });
}

OperatorPtr buildGauge(Context& context) {
  const BlockMatrixPtr& k = context.system().matrix();
  const Vector fixed = copyToDevice(fixedMultipliers(context.system()));
  const Gauge gauge = findGauge(context);
  const bool tree = context.word("Edges", gauge.mass == 0 ? "Tree" : "Auxiliary Space") == "Tree";
  if (tree && gauge.mass != 0)
    throw Error("gauging by a tree needs a leading block that maps the gradients of the nodes to zero");
  const std::optional<std::vector<double>> factors = symmetrisingFactors(*k);
  const MatrixPtr laplacian = sum(1, product(gauge.graph.transpose(), k->block(0, 1)), 1, k->block(1, 1));
  if (!factors || laplacian.is_null() || !isSymmetric(*laplacian))
    throw Error("gauging needs a symmetric system, with one unit for all multipliers");
  const OperatorPtr nodes = nodalInverse(context, laplacian, tree);
  const Values offTree =
      tree ? context.rememberFor(gauge.graph.gradient(), "cotree", [&] { return gauge.graph.cotree(); })
           : Values();
  const OperatorPtr edges =
      tree ? cotreeInverse(context, offTree) : edgeCycle(context, k->block(0, 0), gauge.graph, laplacian);
  if (tree) context.markNearlyDirect();

  const Vector cotree = copyToDevice(offTree);
  const Vector onEdges = makeVector(k->field(0));
  const Vector onNodes = makeVector(k->field(1));
  const Vector potential = makeVector(k->field(1));
  const double factor = (*factors)[1] / (*factors)[0];
  const auto action = [=, graph = gauge.graph, mass = gauge.mass](const ConstVector& b, const Vector& y) {
    const ConstVector f = k->part(b, 0);
    const ConstVector g = k->part(b, 1);
    const Vector u = k->part(y, 0);
    const Vector p = k->part(y, 1);
    multiplyEntries(onNodes, fixed, g);
    graph.transpose()->multiplyAdd(1, f, 1, onNodes, onNodes);
    nodes->act(onNodes, p);
    k->block(0, 1)->multiplyAdd(-1, p, 1, f, onEdges);
    if (tree) multiplyEntries(onEdges, cotree, onEdges);
    edges->act(onEdges, u);
    k->block(1, 0)->multiplyAdd(-1, u, 1, g, onNodes);
    nodes->act(onNodes, potential);
    graph.gradient()->multiplyAdd(factor, potential, 1, u, u);
    if (mass != 0) combine(p, 1, p, -mass * factor, potential);
  };
  return makeOperator(tree ? "tree-cotree gauge" : "gauge by projection", k->rows(), action,
                      {{"nodes", nodes}, {tree ? "edges off the tree" : "edges", edges}});
}

}  // namespace

Method gaugeMethod() {
  return {"gauge",
          "Pommel Gauge",
          "The null space method for Maxwell's equations, with the gradient found in the matrix",
          {Shape::Pair},
          {Key::integer("Steps", {1, 1000}, "Chebyshev steps in each solve with the nodal Laplacian."),
           Key::choice("Edges", {"Tree", "Auxiliary Space"},
                       "Tree factors the edges off a spanning tree, and needs no mass term. Auxiliary Space "
                       "applies one multigrid cycle.")},
          buildGauge};
}

}  // namespace Pommel
