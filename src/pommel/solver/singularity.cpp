#include "pommel/solver/singularity.hpp"

#include <cmath>

#include "pommel/estimate/weighted_system.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

/// The rigid motions of two bodies. Each vector costs a few solves, and a factorisation removes any number
/// without a basis.
constexpr int largestBasis = 12;
/// A random vector's part along a given unit vector is below this once in about 7000 draws.
constexpr double vanished = 1e-4;
/// A mode that a shifted factorisation damps less than this has an eigenvalue near the shift, or below.
constexpr double healthyContraction = 0.1;
/// Assembly leaves a null vector's image at about 1e-15 of its size, and a search adds a little.
constexpr double nullImage = 1e-13;
/// A field of a null vector with less than this share of it holds only the search's errors.
constexpr double noiseShare = 1e-7;
/// How much more than the natural projection the user's may change a vector.
constexpr double harmlessMagnification = 1e3;
constexpr int searchIterations = 200;
/// Factors that need more steps than this for a round have failed, and Auto has safer ones to turn to.
constexpr int searchIterationsOnFactors = 25;
/// Two rounds of eight digits reach rounding. An inner solver that is singular to rounding gains fewer in
/// each.
constexpr int searchRounds = 6;
/// Whether a search succeeds can turn on rounding. Where K is known to be singular, it gets a second vector.
constexpr int attemptsIfSingular = 2;
/// Factors in single precision magnify a mode that they cannot resolve by 1e7, and a random vector has less
/// than 1e-3 of a unit along it once in a thousand draws.
constexpr double suspiciousGain = 1e4;

/// In single precision a pivot is far above the rounding of K, so a search finds what lies behind it.
bool hasNullPivotsAtRounding(const Preconditioner& preconditioner) {
  return preconditioner.looksSingular() && wordOr(preconditioner.resolved(), "Precision") == "Double";
}

}  // namespace

Singularity::Singularity(const Preconditioner& preconditioner, const WeakLinks& weakLinks)
    : preconditioner_(preconditioner),
      system_(preconditioner.system()),
      weakLinks_(weakLinks),
      right_{Subspace(system_.comm()), Subspace(system_.comm())},
      left_(right_) {
  const bool knownLeft = system_.leftNullSpace().dimension() == system_.nullSpace().dimension();
  for (const Vector& z : system_.nullSpace().basis()) add(z, knownLeft);
  addTiedConstants();
}

void Singularity::addTiedConstants() {
  const BlockMatrix& k = *system_.matrix();
  for (int f = 1; f < k.fieldCount() && !k.block(0, 0).is_null(); ++f) {
    if (system_.hasConstantMode(f) || k.block(0, f).is_null()) continue;
    // The row of a hanging or periodic pressure has a diagonal entry, so it lies in the leading field. The
    // other pressures in it sum to minus that entry.
    Values tied = rowSums(*k.block(0, f));
    const Values& diagonal = k.block(0, 0)->diagonal();
    for (std::size_t i = 0; i < tied.size(); ++i)
      tied[i] = std::abs(tied[i] + diagonal[i]) < noiseShare * std::abs(diagonal[i]) ? 1 : 0;
    if (!onAnyRank(k.comm(), std::find(tied.begin(), tied.end(), 1) != tied.end())) continue;
    const Vector z = zeroVector(k.rows());
    assign(k.part(z, 0), 1, copyToDevice(tied));
    assign(k.part(z, f), 1, constantMode(system_.form(), f));
    if (isNullVector(z)) add(z, false);
  }
}

void Singularity::alternateSigns(const Vector& v) const {
  const BlockMatrix& k = *system_.matrix();
  const std::vector<double> signs = alternatingSigns(k);
  for (int f = 0; f < k.fieldCount(); ++f) assign(k.part(v, f), signs[f], k.part(v, f));
}

void Singularity::completeLeftSpace() {
  if (left_.natural.dimension() >= nullity() || incomplete_) return;
  const Layout& layout = system_.layout();
  const Units& units = system_.units();
  const Vector work = makeVector(layout);
  const MatrixPtr flipped = transposed(joinBlocks(*system_.matrix()));
  const OperatorPtr transpose = makeOperator("transpose", layout, [&](const ConstVector& x, const Vector& y) {
    multiplyEntries(work, units.rows, x);
    flipped->act(work, y);
    multiplyEntries(y, units.columns, y);
  });
  // Its corrections are orthogonal to the mirror images, so they cannot cancel one.
  const auto mirroredInverse = [&](const ConstVector& x, const Vector& y) {
    divideEntries(work, x, units.rows);
    alternateSigns(work);
    preconditioner_.inverse()->act(work, y);
    divideEntries(y, y, units.columns);
    right_.natural.removeFrom(y);
    alternateSigns(y);
  };
  const OperatorPtr inverse = makeOperator("mirrored inverse", layout, mirroredInverse);
  KrylovOptions options;
  options.iteration = Iteration::FlexibleGmres;
  options.maximumIterations = searchIterations;
  options.tolerance = 0.1 * nullImage;
  options.measure = [&](const ConstVector& r) { return norm(system_.comm(), r); };
  Workspace workspace(layout);
  const Vector image = makeVector(layout);
  for (const Vector& z : right_.natural.basis()) {
    const Vector w = cloned(z);
    alternateSigns(w);
    transpose->act(w, image);
    const Vector change = zeroVector(layout);
    iterate(*transpose, *inverse, image, change, options, workspace);
    combine(w, 1, w, -1, change);
    transpose->act(w, image);
    if (!(norm(system_.comm(), image) <= nullImage * norm(system_.comm(), w))) return;
    multiplyEntries(image, units.rows, w);
    left_.user.add(cloned(image));
    left_.natural.add(w);
  }
}

double Singularity::naturalSize(const ConstVector& x) const {
  const Vector natural = makeVector(system_.layout());
  divideEntries(natural, x, system_.units().columns);
  return norm(system_.comm(), natural);
}

bool Singularity::isLeftNullVector(const ConstVector& w) const {
  const Vector image = makeVector(system_.layout());
  divideEntries(image, w, system_.units().rows);
  const double size = norm(system_.comm(), image);
  for (const unsigned seed : {15, 16}) {
    const Vector x = randomVector(system_.layout(), seed);
    multiplyEntries(x, system_.units().columns, x);
    system_.matrix()->act(x, image);
    if (!(std::abs(dot(system_.comm(), w, image)) < noiseShare * size)) return false;
  }
  return true;
}

bool Singularity::add(const ConstVector& z, bool knownLeft) {
  const BlockMatrix& k = *system_.matrix();
  const Units& units = system_.units();
  const int before = nullity();
  const auto addTo = [&](Space& space, const ConstVector& v, const ConstVector& unit) {
    const Vector natural = makeVector(k.rows());
    divideEntries(natural, v, unit);
    space.natural.add(natural);
    space.user.add(cloned(v));
  };
  addTo(right_, z, units.columns);
  const Vector w = cloned(z);
  if (!knownLeft) {
    divideEntries(w, w, units.columns);
    multiplyEntries(w, units.rows, w);
    alternateSigns(w);
  }
  if (knownLeft || isLeftNullVector(w)) addTo(left_, w, units.rows);
  return nullity() > before;
}

void Singularity::remove(const Space& space, const ConstVector& toNatural, const Vector& v) const {
  if (space.natural.dimension() == 0) return;
  const Vector natural = makeVector(system_.layout());
  multiplyEntries(natural, toNatural, v);
  const double size = norm(system_.comm(), natural);
  const Vector projected = cloned(v);
  space.user.removeFrom(projected);
  multiplyEntries(natural, toNatural, projected);
  if (space.user.dimension() == space.natural.dimension() &&
      norm(system_.comm(), natural) <= harmlessMagnification * size)
    return assign(v, 1, projected);
  multiplyEntries(natural, toNatural, v);
  space.natural.removeFrom(natural);
  divideEntries(v, natural, toNatural);
}

void Singularity::contract(const Vector& z) const {
  const Vector image = makeVector(system_.layout());
  const Vector recovered = makeVector(system_.layout());
  system_.matrix()->act(z, image);
  withoutFactor(preconditioner_.inverse())->act(image, recovered);
  combine(z, 1, z, -1, recovered);
}

void Singularity::makeConsistent(const Vector& b) const {
  if (left_.natural.dimension() > 0) {
    const Vector natural = makeVector(system_.layout());
    multiplyEntries(natural, system_.units().rows, b);
    const double size = norm(system_.comm(), natural);
    // What only rounding has put outside the range must not be magnified by uneven units.
    if (left_.natural.removeFrom(natural) > nullImage * size) {
      remove(left_, system_.units().rows, b);
      multiplyEntries(natural, system_.units().rows, b);
      left_.natural.removeFrom(natural);
    }
    divideEntries(b, natural, system_.units().rows);
  }
  if (!preconditioner_.hasShiftedFactors() || (!incomplete_ && left_.natural.dimension() == nullity()))
    return;
  // Each step of refinement with a shifted factorisation leaves just the part that cannot be reached.
  const Vector rest = cloned(b);
  const Vector x = makeVector(system_.layout());
  const Vector image = makeVector(system_.layout());
  const auto size = [&](const Vector& v) {
    multiplyEntries(x, system_.units().rows, v);
    return norm(system_.comm(), x);
  };
  for (double before = HUGE_VAL;;) {
    withoutFactor(preconditioner_.inverse())->act(rest, x);
    system_.matrix()->act(x, image);
    combine(rest, 1, rest, -1, image);
    const double change = size(image);
    if (!(change < before / 2)) break;
    before = change;
  }
  // What remains is the shift times a null vector. In a field where that vanishes, it is only the rounding of
  // K·x.
  withoutFactor(preconditioner_.inverse())->act(rest, x);
  clearWhereNegligible(x, rest);
  combine(b, 1, b, -1, rest);
}

void Singularity::removeDrift(const Vector& x) const {
  if (nullity() == 0) return;
  if (incomplete_ && preconditioner_.hasShiftedFactors()) {
    const Vector drift = cloned(x);
    for (int step = 0; step < 4; ++step) contract(drift);
    combine(x, 1, x, -1, drift);
  }
  const Vector toNatural = makeVector(system_.layout());
  fill(toNatural, 1);
  divideEntries(toNatural, toNatural, system_.units().columns);
  remove(right_, toNatural, x);
}

OperatorPtr Singularity::withoutDrift(const OperatorPtr& inverse) const {
  if (nullity() == system_.nullSpace().dimension()) return inverse;
  const auto action = [inverse, space = right_.natural, unit = system_.units().columns](const ConstVector& x,
                                                                                        const Vector& y) {
    inverse->act(x, y);
    divideEntries(y, y, unit);
    space.removeFrom(y);
    multiplyEntries(y, unit, y);
  };
  return makeOperator("without the null space", system_.layout(), action, {{"", inverse}});
}

Outcome Singularity::solve(const ConstVector& b, const Vector& x, KrylovOptions options) const {
  const WeightedSystem natural = WeightedSystem::near(
      system_, withoutDrift(weakLinks_.after(withoutFactor(preconditioner_.inverse()))), 1);
  options.iteration = Iteration::FlexibleGmres;
  Workspace workspace(system_.layout());
  fill(x, 0);
  weakLinks_.correct(b, x);
  return iterate(natural.matrix(), natural.preconditioner(), natural.weighted(b), x, options, workspace)
      .outcome;
}

void Singularity::solve(const ConstVector& b, const Vector& x, double tolerance) const {
  KrylovOptions options;
  options.tolerance = tolerance;
  options.maximumIterations = searchIterations;
  solve(b, x, options);
}

void Singularity::clearWhereNegligible(const ConstVector& z, const Vector& v) const {
  const BlockMatrix& k = *system_.matrix();
  const Vector natural = makeVector(k.rows());
  divideEntries(natural, z, system_.units().columns);
  const double size = norm(k.comm(), natural);
  for (int f = 0; f < k.fieldCount(); ++f) {
    if (norm(k.comm(), k.part(natural, f)) < noiseShare * size) fill(k.part(v, f), 0);
  }
}

bool Singularity::isNullVector(const ConstVector& z) const {
  const BlockMatrix& k = *system_.matrix();
  const Vector work = makeVector(k.rows());
  k.act(z, work);
  const double image = norm(k.comm(), work);
  multiplyEntries(work, system_.units().rows, work);
  return norm(k.comm(), work) <= nullImage * naturalSize(z) && vanishesInUserUnits(k, z, image);
}

std::optional<Vector> Singularity::unrecovered(unsigned seed) {
  const Vector z = randomVector(system_.layout(), seed);
  const Vector work = makeVector(system_.layout());
  const Vector recovered = makeVector(system_.layout());
  multiplyEntries(z, system_.units().columns, z);
  const auto newPart = [&] {
    divideEntries(work, z, system_.units().columns);
    right_.natural.removeFrom(work);
    multiplyEntries(z, system_.units().columns, work);
    return norm(system_.comm(), work);
  };
  double size = newPart();
  for (double before = HUGE_VAL; isFactored() && size < healthyContraction * before;) {
    contract(z);
    before = std::exchange(size, newPart());
    if (size < vanished) return {};
  }
  if (!std::isfinite(size)) return z;
  // Each round removes the error of the one before, down to the rounding of K·z.
  std::optional<Vector> found;
  const bool replaceable = preconditioner_.isAutomatic() && hasUnshiftedFactors();
  KrylovOptions options;
  options.maximumIterations = replaceable ? searchIterationsOnFactors : searchIterations;
  for (int round = 0; round < searchRounds; ++round) {
    if (weakLinks_.exist()) {
      // A level behind a weak link would pass for a null vector. Its correction has an image that shows.
      fill(work, 0);
      weakLinks_.correct(work, z);
      size = newPart();
    }
    system_.matrix()->act(z, work);
    multiplyEntries(recovered, system_.units().rows, work);
    const double image = norm(system_.comm(), recovered);
    if (image <= 0.01 * nullImage * size || (found && image <= nullImage * size)) break;
    // An inner solver that is singular to rounding may recover even a null vector in the next round.
    if (image <= nullImage * size) found = cloned(z);
    options.tolerance = std::max(1e-8, 0.005 * nullImage * size / image);
    if (solve(work, recovered, options) == Outcome::IterationLimit && replaceable) break;
    combine(z, 1, z, -1, recovered);
    size = newPart();
    if (size < vanished) {
      weak_ = isFactored() && !found;
      return found;
    }
  }
  return found && !isNullVector(z) ? found : z;
}

bool Singularity::search() {
  if (std::exchange(searched_, preconditioner_.setUps()) == preconditioner_.setUps()) return false;
  weak_ = unresolved_ = false;
  const int before = knownVectors();
  const int nullityBefore = nullity();
  const int declared = system_.nullSpace().dimension();
  for (int seed = 20 + nullity(), misses = 0;; ++seed) {
    const std::optional<Vector> z = unrecovered(seed);
    if (z) clearWhereNegligible(*z, *z);
    const bool isNull = z && isNullVector(*z);
    incomplete_ = isNull && nullity() >= largestBasis + declared;
    if (isNull && !incomplete_ && add(*z, false)) {
      misses = 0;
    } else if (incomplete_ || isFactored() || nullity() == declared || ++misses == attemptsIfSingular) {
      // Only a shift removes more null vectors than the basis holds.
      unresolved_ =
          isFactored() && (isNull ? incomplete_ && !preconditioner_.hasShiftedFactors() : z.has_value());
      weak_ |= unresolved_;
      // Factors without a shift may invert the rounding of a null vector, and so hide it.
      unresolved_ |=
          hasUnshiftedFactors() && (nullity() > nullityBefore || hasNullPivotsAtRounding(preconditioner_));
      break;
    }
  }
  completeLeftSpace();
  return knownVectors() > before;
}

bool Singularity::magnifiesTooMuch() const {
  const Vector b = randomVector(system_.layout(), 19);
  const Vector x = makeVector(system_.layout());
  left_.natural.removeFrom(b);
  divideEntries(b, b, system_.units().rows);
  withoutFactor(preconditioner_.inverse())->act(b, x);
  divideEntries(x, x, system_.units().columns);
  right_.natural.removeFrom(x);
  return !(norm(system_.comm(), x) < suspiciousGain);
}

void Singularity::examineStage() {
  if (std::exchange(examined_, preconditioner_.setUps()) == preconditioner_.setUps()) return;
  weak_ = unresolved_ = false;
  // Constraints may hold only part of a floating body, and augmentation then hides the rest from the set-up.
  if (preconditioner_.hasShiftedFactors() || preconditioner_.looksSingular() ||
      preconditioner_.diagnosis().floats || (preconditioner_.isNearlyDirect() && magnifiesTooMuch()))
    search();
}

}  // namespace Pommel
