#include "pommel/automatic/costs.hpp"

#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

struct Model {
  double perRow;
  double perEntry;
  double perSeparatorCubed;
};
constexpr Model multigridModel{700, 90, 0};
/// For a symmetric matrix in single precision.
constexpr Model frontalModel{1400, 45, 0.03};
constexpr Model mumpsModel{3000, 150, 0.25};
/// A matrix that is not symmetric has twice the dense work, and so has double precision. The rest grows by a
/// third.
constexpr double denseGrowth = 2;
constexpr double sparseGrowth = 1.3;
/// A leading block with shorter rows does not hold the mesh together, or only one component of it.
constexpr double meshRowLength = 8;

double workOf(const Model& model, const System& system, double separator, int doublings) {
  const double sparse = model.perRow * static_cast<double>(system.layout().globalSize()) +
                        model.perEntry * static_cast<double>(system.matrix()->globalEntryCount());
  return std::pow(sparseGrowth, doublings) * sparse +
         std::pow(denseGrowth, doublings) * model.perSeparatorCubed * std::pow(separator, 3);
}

int doublingsFor(const System& system) {
  return system.unknowns().asymmetry < RowSample::negligibleSkewness ? 0 : 1;
}

}  // namespace

double multigridWork(const System& system) { return workOf(multigridModel, system, 0, 0); }

double separatorOf(const System& system) {
  const MatrixPtr& a = system.block(0, 0);
  const auto rows = static_cast<double>(system.field(0).globalSize());
  if (a.is_null() || static_cast<double>(a->globalEntryCount()) < meshRowLength * rows ||
      a->sample().isMassLike() || system.field(0).sites()->quantities.size() > 1)
    return separatorSize(*joinBlocks(*system.matrix()));
  // The other fields lie on the same mesh.
  const Repetition& repetition = a->repetition();
  const double own = repetition.scalar.is_null()
                         ? separatorSize(*a)
                         : repetition.strides.count * separatorSize(*repetition.scalar);
  return own * static_cast<double>(system.layout().globalSize()) / rows;
}

double frontalWork(const System& system, double separator, bool single) {
  return system.comm()->getSize() *
         workOf(frontalModel, system, separator, doublingsFor(system) + (single ? 0 : 1));
}

double mumpsWork(const System& system, double separator) {
  return workOf(mumpsModel, system, separator, doublingsFor(system));
}

}  // namespace Pommel
