#include "pommel/preconditioner/ageing.hpp"

#include <cmath>

#include "pommel/preconditioner/character.hpp"

namespace Pommel {
namespace {

/// The judge's limit has room for an estimate that is this many times too low.
constexpr double pivotLatitude = 3;
/// Less convection or more mass makes a matrix easier, if it is by more than the noise of their estimates.
constexpr double calmerFlow = 0.5;
constexpr double heavierMass = 4;
/// A mass term with less than this share of the diagonal does not help a smoother.
constexpr double helpfulMass = 0.05;
/// A solve with kept factors takes this share of their price, with its part in their renewals.
constexpr double keptFactorsShare = 0.1;
/// The weight of the latest solve in the mean. The first solves, which start from nothing, soon drop out.
constexpr double latestWeight = 0.5;
/// Fewer solves show no loop, nor what a start from the earlier solutions gains.
constexpr int tellingSolves = 3;
/// The probe has less than this share along a soft mode about once in a thousand draws.
constexpr double vanishedShare = 1e-3;
/// Factors that gain less than half a digit in a step are not worth keeping.
constexpr int mostProbingSteps = 6;

bool haveNearPivots(const PositiveForm& first, const PositiveForm& second) {
  const auto near = [](double x, double y) { return std::max(x, y) <= pivotLatitude * std::min(x, y); };
  for (std::size_t f = 0; f < first.pivots.size(); ++f) {
    if (!std::equal(first.pivots[f].begin(), first.pivots[f].end(), second.pivots[f].begin(), near))
      return false;
  }
  return true;
}

}  // namespace

Age ageOf(const System& built, const System& system) {
  if (&built == &system) return {"", true, true};
  Age age{changeOfUnknowns(built, system)};
  if (!age.misfit.empty()) return age;
  const PositiveForm& before = built.form();
  const PositiveForm& now = system.form();
  bool fits = before.rowSigns == now.rowSigns && before.dirichlet == now.dirichlet;
  for (int f = 0; f < system.fieldCount(); ++f)
    fits = fits && built.hasConstantMode(f) == system.hasConstantMode(f);
  if (!onEveryRank(system.comm(), fits)) return {"the signs, the fixed rows or the null space have changed"};
  age.isUnchanged = built.matrix()->blocks() == system.matrix()->blocks();
  age.isNear = age.isUnchanged || onEveryRank(system.comm(), haveNearPivots(before, now));
  return age;
}

std::optional<int> SoftProbe::stepsToVanish(const System& system, const Operator& factors) {
  const Vector image = randomVector(system.layout(), 29);
  const Vector work = makeVector(system.layout());
  const auto sizeOf = [&](const Vector& v) {
    system.nullSpace().removeFrom(v);
    divideEntries(work, v, system.units().columns);
    return norm(system.comm(), work);
  };
  if (!start_) {
    divideEntries(image, image, system.units().rows);
    system.leftNullSpace().removeFrom(image);
    factors.act(image, start_.emplace(makeVector(system.layout())));
  }
  const Vector z = cloned(*start_);
  const double first = sizeOf(z);
  for (int steps = 1; steps <= mostProbingSteps; ++steps) {
    system.matrix()->act(z, image);
    factors.act(image, work);
    combine(z, 1, z, -1, work);
    const double left = sizeOf(z) / first;
    if (left <= vanishedShare) return steps;
    // The first step may raise a vector that later ones remove.
    if (!(left <= std::pow(vanishedShare, (steps - 1.0) / mostProbingSteps))) break;
  }
  return {};
}

bool mayBeEasier(const Diagnosis& before, const Diagnosis& now) {
  const double mass = now.leading.rows.reaction;
  return now.element != before.element || now.singularLeading != before.singularLeading ||
         (before.leading.isConvective() && now.leading.reynolds < calmerFlow * before.leading.reynolds) ||
         mass > std::max(helpfulMass, heavierMass * before.leading.rows.reaction);
}

void Ledger::beginSolve() {
  usual_ = solves_ <= 1 ? latest_ : latestWeight * latest_ + (1 - latestWeight) * usual_;
  latest_ = 0;
  ++solves_;
}

void Ledger::note(const Run& run, bool lagged) {
  latest_ += run.work;
  if (run.steps == 0) return;
  if (lagged) {
    const double spared = knowsRate() ? run.steps - freshSteps(run.digits) : 0;
    excess_ += std::max(spared, 0.0) * run.work / run.steps;
  } else if (run.digits > 0) {
    if (std::exchange(renewed_, false)) fresh_ = {};
    fresh_ = {fresh_.work + run.work, fresh_.steps + run.steps, fresh_.digits + run.digits};
  }
}

void Ledger::changeStage() {
  const int solves = solves_;
  *this = {};
  solves_ = solves;
}

void Ledger::noteRenewal(double work) {
  latest_ += work;
  excess_ = 0;
  renewed_ = true;
}

double Ledger::freshSteps(double digits) const {
  return std::max(1.0, digits * fresh_.steps / fresh_.digits);
}

bool Ledger::wouldRepay(const std::function<double()>& price) const {
  if (solves_ < tellingSolves) return false;
  const double factors = price();
  return solves_ * (std::min(latest_, usual_) - keptFactorsShare * factors) > factors;
}

}  // namespace Pommel
