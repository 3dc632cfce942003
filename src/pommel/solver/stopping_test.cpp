#include "pommel/solver/stopping_test.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

constexpr double unitRoundoff = 0x1p-53;
/// The two norms of a well-scaled system differ by about the number of cells along a side.
constexpr double naturalSlack = 100;
// A computed residual lies between a fifth of u·‖|K|·|x| + |b|‖ and a few times that.
constexpr double luckiestResidual = 0.1;
constexpr double attainableResidual = 3;
constexpr double unluckiestResidual = 20;
/// Rounding of this share of b means that x is 1e7 times as large as b. Few meshes are fine enough for that.
constexpr double driftRounding = 1e-9;

}  // namespace

StoppingTest::StoppingTest(const System& system, const ConstVector& b, double userSize, double tolerance)
    : system_(system),
      b_(b),
      work_(makeVector(system.layout())),
      userSize_(userSize),
      tolerance_(tolerance),
      rhs_(sizesOf(b)),
      rounding_{unitRoundoff * rhs_.user, unitRoundoff * rhs_.natural},
      // A loose tolerance keeps at least half its digits.
      firstNatural_(std::min(naturalSlack * tolerance, std::max(std::sqrt(tolerance), tolerance)) *
                    rhs_.natural),
      natural_(firstNatural_) {}

StoppingTest::Sizes StoppingTest::sizesOf(const ConstVector& r) const {
  multiplyEntries(work_, system_.units().rows, r);
  return {norm(system_.comm(), r), norm(system_.comm(), work_)};
}

double StoppingTest::userTarget() const {
  // A right-hand side of zero is met by a residual of zero.
  const double asked = std::max(tolerance_ * userSize_, std::numeric_limits<double>::min());
  return asked < luckiestResidual * rounding_.user ? attainableResidual * rounding_.user : asked;
}

double StoppingTest::naturalTarget() const {
  return std::max({natural_, attainableResidual * rounding_.natural, std::numeric_limits<double>::min()});
}

void StoppingTest::noteSolution(const ConstVector& x) {
  const BlockMatrix& k = *system_.matrix();
  Values sums = copyToHost(b_);
  for (double& value : sums) value = std::abs(value);
  for (int g = 0; g < k.fieldCount(); ++g) {
    const Values part = copyToHost(k.part(x, g));
    for (int f = 0; f < k.fieldCount(); ++f) {
      if (k.block(f, g).is_null()) continue;
      const Values terms = absoluteProduct(*k.block(f, g), part);
      for (std::size_t i = 0; i < terms.size(); ++i) sums[k.offset(f) + i] += terms[i];
    }
  }
  rounding_ = sizesOf(copyToDevice(times(unitRoundoff, std::move(sums))));
}

bool StoppingTest::isAtRounding(const Sizes& r) const {
  return r.natural <= unluckiestResidual * rounding_.natural;
}

bool StoppingTest::explainsUserResidual(double residual) const {
  return residual <= unluckiestResidual * rounding_.user;
}

bool StoppingTest::isNaturallySmall(const Sizes& r) const {
  return r.natural <= firstNatural_ || isAtRounding(r);
}

bool StoppingTest::isUsefulStart(const ConstVector& x, const Sizes& r) const {
  // A guess may hold a huge vector that K maps to nothing. Its rounding would then stay in the residual.
  divideEntries(work_, x, system_.units().columns);
  const double rounding = unluckiestResidual * unitRoundoff * norm(system_.comm(), work_);
  return r.natural < rhs_.natural && (isMet(r) || rounding < tolerance_ * rhs_.natural);
}

bool StoppingTest::suggestsDrift() const { return rounding_.natural > driftRounding * rhs_.natural; }

}  // namespace Pommel
