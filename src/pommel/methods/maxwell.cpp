#include "pommel/methods/maxwell.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

#include "pommel/interop/tpetra.hpp"
#include "pommel/multigrid/multigrid.hpp"
#include "pommel/multigrid/smoother.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

MatrixPtr absolute(const Matrix& a) {
  const auto values = allocate<HostArray<double>>(a.entries().entryCount());
  for (int k = 0; k < a.entries().entryCount(); ++k) values(k) = std::abs(a.entries().values(k));
  return make<Matrix>(a, values);
}

ParameterList refMaxwellSettings(const MaxwellOperators& maxwell, const MatrixPtr& mass) {
  const Layout& nodes = maxwell.gradient->columns();
  const auto coordinates = make<MultiVector>(nodes.map(), maxwell.coordinates.size());
  for (int d = 0; d < static_cast<int>(maxwell.coordinates.size()); ++d) {
    writeColumn(*asThyra(RCP<const MultiVector>(coordinates)), d, nodes, 1, maxwell.coordinates[d], 0);
  }
  ParameterList list;
  list.set("Type", "MueLuRefMaxwell").set("verbosity", "none").set("use kokkos refactor", isParallelNode);
  list.set("D0", toTpetra(*maxwell.gradient)).set("M1", toTpetra(*mass)).set("Coordinates", coordinates);
  list.set("Ms", list.get<RCP<CrsMatrix>>("M1"));
  // The default, additive, form with one sweep needs twice the iterations.
  list.set("refmaxwell: disable addon", true)
      .set("refmaxwell: mode", "212")
      .set("smoother: type", "RELAXATION");
  list.sublist("smoother: params")
      .set("relaxation: type", "Symmetric Gauss-Seidel")
      .set("relaxation: sweeps", 3);
  for (const char* name : {"refmaxwell: 11list", "refmaxwell: 22list"}) {
    ParameterList& inner = list.sublist(name);
    inner.set("verbosity", "none").set("use kokkos refactor", isParallelNode).set("coarse: max size", 500);
    inner.set("cycle type", "W").set("aggregation: drop tol", 0.05);
  }
  list.sublist("refmaxwell: 11list").set("number of equations", static_cast<int>(maxwell.coordinates.size()));
  return list;
}

/// Smooths, corrects in the gradients and in each component of the nodal vector fields, and smooths again.
OperatorPtr auxiliarySpaceInverse(Context& context, const MaxwellOperators& maxwell, const MatrixPtr& a,
                                  const MatrixPtr& mass) {
  LevelCycle cycle{std::make_shared<Smoother>(*a, true, 1, context.multigridOptions().coloured)};
  Parts parts;
  const auto addSpace = [&](const std::string& role, const MatrixPtr& prolongator, const MatrixPtr& matrix) {
    const Transfer transfer({prolongator});
    parts.emplace_back(
        role, context.invert(role, product(transfer.restrictors[0], product(matrix, prolongator)), 1));
    cycle.corrections.push_back(coarseCorrection(transfer, applying(parts.back().second)));
  };
  addSpace("gradients", maxwell.gradient, mass);
  const MatrixPtr ends = absolute(*maxwell.gradient);
  const Vector lengths = makeVector(a->rows());
  for (std::size_t d = 0; d < maxwell.coordinates.size(); ++d) {
    maxwell.gradient->act(maxwell.coordinates[d], lengths);
    Values halves = times(0.5, copyToHost(lengths));
    // The boundary end of an edge is not among the nodes, so the edge's direction is unknown.
    for (int i = 0; i < a->rows().size(); ++i) halves[i] = ends->entries().length(i) == 2 ? halves[i] : 0;
    const MatrixPtr interpolation = withoutStoredZeros(*scaled(&halves, ends, nullptr));
    addSpace(text("nodal component ", d + 1), interpolation, a);
  }
  return makeOperator("auxiliary space method", a->rows(), cycle, parts);
}

}  // namespace

MaxwellOperators requestMaxwellOperators(const Context& context) {
  const System& system = context.system();
  const Requests& requests = context.requests();
  MaxwellOperators maxwell{requests.matrix("Mass Matrix", system.field(0), system.field(0)),
                           requests.matrix("Discrete Gradient", system.field(0), system.field(1)),
                           {},
                           requests.vectors("Coordinates", system.field(1))};
  if (maxwell.mass.is_null() || maxwell.gradient.is_null()) {
    throw Error(R"(augmentation for Maxwell needs the "Discrete Gradient" and the "Mass Matrix")");
  }
  const MatrixPtr laplacian = product(system.matrix()->blockOrEmpty(1, 0), maxwell.gradient);
  const Values diagonal = diagonalOf(*laplacian);
  const auto negative =
      std::count_if(diagonal.begin(), diagonal.end(), [](double value) { return value < 0; });
  maxwell.laplacian =
      scaled(2 * countAll(system.comm(), negative) > system.field(1).globalSize() ? -1 : 1, laplacian);
  return maxwell;
}

OperatorPtr edgeInverse(Context& context, const MaxwellOperators& maxwell, double eta, bool refMaxwell) {
  const MatrixPtr mass = scaled(eta, maxwell.mass);
  const MatrixPtr a = sum(1, context.system().block(0, 0), 1, mass);
  if (context.exact() || context.settings().has("Inverse Type 1")) return context.invert("edges", a, 0);
  if (maxwell.coordinates.empty()) {
    if (refMaxwell) throw Error(R"(RefMaxwell needs the nodes' "Coordinates")");
    context.warn(R"(without the nodes' "Coordinates" the iterations grow with the mesh)");
  }
  if (refMaxwell) return context.invertWith(refMaxwellSettings(maxwell, mass), "edges", singleBlock(a));
  return auxiliarySpaceInverse(context, maxwell, a, mass);
}

}  // namespace Pommel
