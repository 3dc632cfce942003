#include "pommel/inverse/trilinos_choice.hpp"

#include <Tpetra_MultiVector.hpp>

#include "pommel/interop/tpetra.hpp"
#include "pommel/sparse/row_balance.hpp"

namespace Pommel {
namespace {

/// With row sums of this share of the diagonal, a matrix is like a mass matrix and needs no coarse grid.
constexpr double massLikeReaction = 0.5;
/// A singular coarsest grid cannot be factored. One this small is all but solved by so many sweeps.
constexpr int sweptCoarseSize = 50;
constexpr int coarseSweeps = 8;
/// Aggregates must not follow the weak links of flat cells. The 26 links of a trilinear element share the
/// diagonal, so a threshold near 1/26 would drop them all.
constexpr double weakLink = 0.02;

/// Whether ILU(0) is exact, as it is for a tridiagonal matrix whose chains no rank boundary cuts.
bool factorsWithoutFill(const Matrix& a) {
  bool exact = a.halo().ghosts().empty();
  for (int i = 0; i < a.rows().size() && exact; ++i) {
    int later = 0;
    a.entries().visit(i, [&](int j, double) { later += j > i ? 1 : 0; });
    exact = later <= 1;
  }
  return onEveryRank(a.comm(), exact);
}

ParameterList gaussSeidel(int sweeps) {
  return ParameterList().set("relaxation: type", "Symmetric Gauss-Seidel").set("relaxation: sweeps", sweeps);
}

}  // namespace

ParameterList trilinosSolverFor(const Matrix& a, const std::function<std::vector<Vector>()>& nearNullSpace) {
  ParameterList entry;
  const bool singular = mapsConstantToZero(a);
  if (!singular && factorsWithoutFill(a)) return entry.set("Type", "Ifpack2").set("Prec Type", "RILUK");
  const RowSample sample = a.sample();
  if (sample.isSymmetric() && sample.reaction >= massLikeReaction) {
    entry.sublist("Ifpack2 Settings").setParameters(gaussSeidel(1));
    return entry.set("Type", "Ifpack2").set("Prec Type", "RELAXATION");
  }

  // With plain V-cycles, the outer iterations grow with the number of grids.
  entry.set("Type", "MueLu").set("cycle type", "W");
  // Chebyshev's smoother needs a bound on the spectrum, which MueLu can underestimate on a graded mesh.
  // Gauss-Seidel diverges on coarse grids with convection.
  entry.set("smoother: type", sample.isSymmetric() ? "RELAXATION" : "RILUK");
  if (sample.isSymmetric()) entry.sublist("smoother: params").setParameters(gaussSeidel(1));
  if (singular) {
    entry.set("coarse: max size", sweptCoarseSize).set("coarse: type", "RELAXATION");
    entry.sublist("coarse: params").setParameters(gaussSeidel(coarseSweeps));
  }
  const std::vector<Vector> modes = nearNullSpace();
  // An aggregate must keep all components of its nodes to hold several modes, so then no link is dropped.
  if (!modes.empty()) return entry.set("Nullspace", toTpetra(a.rows(), modes));
  // Transfers that ignore the dropped links double the iterations across a jump in the coefficient.
  return entry.set("aggregation: drop tol", weakLink).set("sa: use filtered matrix", false);
}

}  // namespace Pommel
