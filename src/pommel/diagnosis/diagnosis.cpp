#include "pommel/diagnosis/diagnosis.hpp"

#include <array>

#include "pommel/diagnosis/control.hpp"
#include "pommel/diagnosis/probes.hpp"
#include "pommel/gauge/gradient.hpp"
#include "pommel/sparse/row_balance.hpp"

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

/// A divergence touches every unknown. An interface touches under a third even of a coarse mesh.
constexpr double touchedShare = 0.33;

double rowCount(const Layout& layout) { return static_cast<double>(layout.globalSize()); }
double meanRowLength(const Matrix& a) {
  return static_cast<double>(a.globalEntryCount()) / rowCount(a.rows());
}

Element elementOf(const System& system, const RowSample& rows, Gradients gradients) {
  if (gradients != Gradients::None)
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
  std::array<double, 3> counts{};
  auto& [free, touched, longRows] = counts;
  for (int i = 0; i < upper->rows().size(); ++i) {
    free += system.form().dirichlet[0][i] == 0 ? 1 : 0;
    touched += upper->entries().length(i) > 0 ? 1 : 0;
    longRows += upper->entries().length(i) > graphRowLength ? 1 : 0;
  }
  sumAll(system.comm(), counts.data(), 3);
  if (touched < touchedShare * free) return Constraints::Surface;
  return longRows <= exceptionalShare * rowCount(system.field(0)) ? Constraints::Graph : Constraints::General;
}

std::optional<Buffer<int>> massLikeRows(const Sites& sites) {
  const auto isMassLike = [](const Quantity& quantity) { return quantity.kind == Quantity::Kind::MassLike; };
  if (sites.quantities.size() == 1 ||
      std::none_of(sites.quantities.begin(), sites.quantities.end(), isMassLike))
    return {};
  Buffer<int> labels;
  for (const int quantity : sites.quantity) labels.push_back(isMassLike(sites.quantities[quantity]) ? 1 : 0);
  return labels;
}

bool hasCorner(const System& system) {
  // A regularisation for a direct solver's sake stays far below this share of the pivot.
  constexpr double negligible = 1e-6;
  const int last = system.fieldCount() - 1;
  const MatrixPtr& corner = system.block(last, last);
  bool counts = false;
  for (int i = 0; !corner.is_null() && i < corner->rows().size() && !counts; ++i) {
    counts = system.form().dirichlet[last][i] == 0 &&
             std::abs(corner->diagonal()[i]) > negligible * system.form().pivots[last][i];
  }
  return onAnyRank(system.comm(), counts);
}

bool isDiagonalOn(const Matrix& a, const Buffer<int>& labels) {
  bool diagonal = true;
  for (int i = 0; i < a.rows().size(); ++i) diagonal &= labels[i] == 0 || a.entries().length(i) <= 1;
  return onEveryRank(a.comm(), diagonal);
}

bool hasNegativeRowSums(const Matrix& a) {
  // Newton's term makes half of them negative. Upwinding and boundaries turn only a few.
  constexpr double negativeShare = 0.2;
  const double noise = a.sample().noise();
  double balance = 0;
  for (int i = 0; i < a.rows().size(); i += 1 + a.rows().size() / 499) {
    balance += (rowSum(a, i) < -noise * a.diagonal()[i] ? 1 : 0) - negativeShare;
  }
  return sumAll(a.comm(), balance) > 0;
}

std::optional<int> massLikeEndOf(const System& system, const RowSample& first) {
  if (system.shape() != Shape::Chain || system.block(2, 2).is_null()) return {};
  const RowSample last = system.block(2, 2)->sample();
  if (last.isMassLike() && first.isDifferential()) return 2;
  return first.isMassLike() && last.isDifferential() ? std::optional(0) : std::nullopt;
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

Physics physicsOf(const Matrix& a) { return {a.sample(), reynoldsNumber(a)}; }

Diagnosis diagnose(const System& system) {
  Diagnosis found;
  found.constraints = constraintsOf(system);
  found.nullity = system.nullSpace().dimension();
  const MatrixPtr& a = system.block(0, 0);
  if (a.is_null()) return found;
  const Sites& sites = *system.field(0).sites();
  found.hasCorner = hasCorner(system);
  found.leading = physicsOf(*a);
  const Gradients gradients = sampleGradients(*system.matrix());
  found.edgeMass = gradients == Gradients::MappedToConstraints;
  found.element = elementOf(system, found.leading.rows, gradients);
  if (system.shape() == Shape::Pair && !found.hasEdgeElements()) found.massLikePart = massLikeRows(sites);
  found.massLikeEnd = massLikeEndOf(system, found.leading.rows);
  found.floats = found.leading.rows.balancedShare == 1 && mapsConstantToZero(*a);
  found.hasBubbles = found.massLikePart && isDiagonalOn(*a, *found.massLikePart);
  found.indefiniteReaction =
      found.leading.hasReaction() && !found.leading.isSymmetric() && hasNegativeRowSums(*a);
  if (system.shape() == Shape::Pair &&
      (found.leading.rows.isMassLike() || found.element == Element::Diagonal))
    found.states = matchStates(system);
  found.singularLeading = found.hasEdgeElements() || (sites.slotCount() == 1 && hasLargeNullSpace(*a));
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
  if (massLikePart)
    lines.emplace_back(hasBubbles ? "it holds bubble functions"
                                  : "it holds a differential operator beside a mass matrix");
  if (massLikeEnd)
    lines.emplace_back("one end of the chain is a differential operator, and the other a mass matrix");
  if (states)
    lines.emplace_back(
        "its unknowns are states and controls, and the constraint is their differential equation");
  if (floats) lines.emplace_back("only the constraints hold it in place");
  if (hasEdgeElements() ? edgeMass : leading.hasReaction() && !massLikePart)
    lines.emplace_back(indefiniteReaction ? "it has a reaction term of both signs, as in Newton's method"
                                          : "it has a mass term");
  if (components && components->count > 1) lines.push_back(text("it has ", components->count, " components"));
  if (constraints == Constraints::Graph)
    lines.emplace_back("each of its unknowns enters about two constraints");
  if (constraints == Constraints::Surface)
    lines.emplace_back("the constraints act on a small part of its unknowns");
  return lines;
}

}  // namespace Pommel
