#include "pommel/diagnosis/diagnosis.hpp"

#include "pommel/diagnosis/probes.hpp"
#include "pommel/gauge/gradient.hpp"

namespace Pommel {
namespace {

using Constraints = Diagnosis::Constraints;
using Element = Diagnosis::Element;

/// Below this Reynolds number a preconditioner for Stokes flow loses less than treating convection costs.
constexpr double convectionMatters = 20;
/// A kind is named after all but this share of the rows, so that boundaries and odd rows do not decide it.
constexpr double exceptionalShare = 0.05;
/// A flux lies between two cells, and one more constraint on all unknowns, such as a fixed mean, does no
/// harm.
constexpr int graphRowLength = 3;
/// In the plane an edge meets at most six others, and in space a dozen or more.
constexpr double planarRowLength = 8;
/// A pressure has at least one unknown for 25 velocities, and a surface of a fine mesh has fewer.
constexpr double surfaceShare = 0.05;

double rowCount(const Layout& layout) { return static_cast<double>(layout.globalSize()); }
double meanRowLength(const Matrix& a) {
  return static_cast<double>(a.globalEntryCount()) / rowCount(a.rows());
}

Element elementOf(const System& system, const RowSample& rows) {
  if (hasLocalNullVectors(*system.matrix()))
    return meanRowLength(*system.block(0, 0)) <= planarRowLength ? Element::PlanarEdges
                                                                 : Element::SpatialEdges;
  if (rows.coupledShare < exceptionalShare) return Element::Diagonal;
  return rows.hasManyPositiveLinks() ? Element::General : Element::LowOrder;
}

Constraints constraintsOf(const System& system) {
  if (system.fieldCount() == 1) return Constraints::None;
  const MatrixPtr& upper = system.block(0, 1);
  if (system.shape() != Shape::Pair || upper.is_null()) return Constraints::General;
  if (rowCount(system.field(1)) < surfaceShare * rowCount(system.field(0)) && meanRowLength(*upper) < 1)
    return Constraints::Surface;
  int longRows = 0;
  for (int i = 0; i < upper->rows().size(); ++i)
    longRows += upper->entries().length(i) > graphRowLength ? 1 : 0;
  return sumAll(system.comm(), longRows) <= exceptionalShare * rowCount(system.field(0))
             ? Constraints::Graph
             : Constraints::General;
}

std::string describe(Element element) {
  switch (element) {
    case Element::Diagonal:
      return "it is diagonal, or nearly so";
    case Element::LowOrder:
      return "its links are those of finite differences or linear elements";
    case Element::PlanarEdges:
      return "its unknowns are edge elements in the plane";
    case Element::SpatialEdges:
      return "its unknowns are edge elements in space";
    case Element::General:
    case Element::None:
      break;
  }
  return "it has many positive links, as higher-order elements and mass matrices do";
}

}  // namespace

bool Physics::isConvective() const { return reynolds > convectionMatters; }

Physics physicsOf(const Matrix& a) { return {sampleRows(a), reynoldsNumber(a)}; }

Diagnosis diagnose(const System& system) {
  Diagnosis found;
  found.constraints = constraintsOf(system);
  found.nullity = system.nullSpace().dimension();
  const MatrixPtr& a = system.block(0, 0);
  if (a.is_null()) return found;
  found.leading = physicsOf(*a);
  found.element = elementOf(system, found.leading.rows);
  found.singularLeading = found.hasEdgeElements() || hasLargeNullSpace(*a);
  if (found.leading.isConvective() && found.constraints == Constraints::Graph)
    found.components = findComponents(*a);
  return found;
}

std::vector<std::string> Diagnosis::findings() const {
  if (element == Element::None) return {"the leading block is zero"};
  std::vector<std::string> lines{
      text("the leading block looks ", leading.isSymmetric() ? "symmetric" : "nonsymmetric",
           singularLeading ? " and singular, or nearly so" : ""),
      describe(element)};
  if (leading.isConvective())
    lines.push_back(text("convection matters: the Reynolds number is about ", std::lround(leading.reynolds)));
  if (leading.hasReaction()) lines.emplace_back("it has a mass term");
  if (components && components->count > 1) lines.push_back(text("it has ", components->count, " components"));
  if (constraints == Constraints::Graph)
    lines.emplace_back("each of its unknowns enters about two constraints");
  if (constraints == Constraints::Surface)
    lines.emplace_back("the constraints act on a small part of its unknowns");
  return lines;
}

}  // namespace Pommel
