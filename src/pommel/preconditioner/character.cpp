#include "pommel/preconditioner/character.hpp"

#include <cmath>

#include "pommel/base/error.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

using Element = Diagnosis::Element;

/// The augmentation is in proportion to the Reynolds number, and costs few iterations within this factor.
constexpr double reynoldsLatitude = 2;
/// The fitted weights follow the mass term more loosely, and that of a Newton step changes at every step.
constexpr double reactionLatitude = 4;
/// The share of rows with links changes by more than this only between a diagonal block and a differential
/// operator.
constexpr double couplingLatitude = 10;
/// Multigrid for convection is dependable while the mesh resolves the flow, and the flow is far from
/// turbulent.
constexpr double resolvedSkewness = 0.1;
constexpr double laminarReynolds = 300;
/// Rows beside a boundary may have a negative sum in a definite matrix too, but they are fewer than this
/// share.
constexpr double boundaryShare = 0.1;

bool differ(double first, double second, double factor) {
  return std::max(first, second) > factor * std::max(std::min(first, second), RowSample::assemblyRounding);
}

/// Such a term, as in Helmholtz's equation, may make A indefinite.
bool hasNegativeMassTerm(const Matrix& a) {
  const Values sums = rowSums(a);
  const Values& diagonal = a.diagonal();
  double negative = 0;
  for (std::size_t i = 0; i < sums.size(); ++i)
    negative += sums[i] < -RowSample::assemblyRounding * diagonal[i] ? 1 : 0;
  return sumAll(a.comm(), negative) > boundaryShare * static_cast<double>(a.rows().globalSize());
}

}  // namespace

std::string changeOfUnknowns(const System& earlier, const System& system) {
  if (system.shape() != earlier.shape() || system.matrix()->fields() != earlier.matrix()->fields())
    return "the blocks have another shape";
  const Unknowns& before = earlier.unknowns();
  bool same =
      system.unknowns().fields.labels == before.fields.labels && system.unknowns().order == before.order;
  for (int f = 0; f < system.fieldCount(); ++f) {
    const Sites& sites = *system.field(f).sites();
    same = same && sites.quantity == earlier.field(f).sites()->quantity &&
           sites.slotCount() == earlier.field(f).sites()->slotCount();
  }
  return onEveryRank(system.comm(), same) ? "" : "the unknowns belong to other fields";
}

std::string changeOfCharacter(const Diagnosis& planned, const System& system) {
  const MatrixPtr& a = system.block(0, 0);
  const Physics& before = planned.leading;
  const Physics now = a.is_null() ? Physics() : physicsOf(*a);
  if (a.is_null() != (planned.element == Element::None) ||
      differ(now.rows.coupledShare, before.rows.coupledShare, couplingLatitude) ||
      now.rows.hasManyPositiveLinks() != before.rows.hasManyPositiveLinks())
    return "the leading block is another kind of operator";
  if (now.isConvective() != before.isConvective() ||
      (now.isConvective() && differ(now.reynolds, before.reynolds, reynoldsLatitude))) {
    return text("the Reynolds number has gone from about ", std::lround(before.reynolds), " to ",
                std::lround(now.reynolds));
  }
  return differ(now.rows.reaction, before.rows.reaction, reactionLatitude) ? "the mass term has changed" : "";
}

bool leavesChoiceOpen(const System& system, const Diagnosis& diagnosis, const ParameterList& stage) {
  // Nothing is known of the user's own solvers and approximations.
  for (auto item = stage.begin(); item != stage.end(); ++item) {
    if (stage.name(item).rfind("Inverse Type", 0) == 0) return true;
  }
  if (wordOr(stage, "Schur") == "Supplied") return true;

  const Physics& physics = diagnosis.leading;
  const bool elliptic = !diagnosis.singularLeading &&
                        (diagnosis.element == Element::LowOrder || diagnosis.element == Element::General);
  if (!elliptic || diagnosis.floats || diagnosis.constraints == Diagnosis::Constraints::Surface) return true;
  if (physics.rows.skewness > resolvedSkewness || physics.reynolds > laminarReynolds) return true;
  if (physics.hasReaction() && hasNegativeMassTerm(*system.block(0, 0))) return true;
  if (system.shape() == Shape::Pair) return false;
  // A third field may bring any physics, so only the plainest leading block vouches for it.
  const bool threeFields = system.shape() == Shape::Arrow || system.shape() == Shape::Chain;
  return !threeFields || diagnosis.element != Element::LowOrder || !physics.isSymmetric() ||
         physics.hasReaction();
}

}  // namespace Pommel
