#include "pommel/solver/task.hpp"

#include <cmath>

namespace Pommel {
namespace {

/// The most that double precision loses in a row's sum, over the sum of the terms' sizes.
constexpr double roundingOfSum = 1e-15;

/// A start that gains less than this is no nearer to the solution, but only rougher or smoother.
constexpr double usefulStart = 0.5;

struct LongSum {
  long double value;
  long double size;
};
using LongSums = std::vector<LongSum>;

/// b − K·x
LongSums exactResidual(const BlockMatrix& k, const ConstVector& b, const ConstVector& x) {
  LongSums sums;
  for (const double value : copyToHost(b)) sums.push_back({value, std::abs(value)});
  for (int g = 0; g < k.fieldCount(); ++g) {
    for (int f = 0; f < k.fieldCount(); ++f) {
      if (k.block(f, g).is_null()) continue;
      const Values part = k.block(f, g)->halo().extended(copyToHost(k.part(x, g)));
      forEachOnHost(k.field(f).size(), [&](int i) {
        LongSum sum = sums[k.offset(f) + i];
        k.block(f, g)->entries().visit(i, [&](int j, long double value) {
          sum = {sum.value - value * part[j], sum.size + std::abs(value * part[j])};
        });
        sums[k.offset(f) + i] = sum;
      });
    }
  }
  return sums;
}

}  // namespace

Task::Task(const System& of, const ConstVector& userRhs, const Vector& start, double wanted)
    : system(of),
      rhs(userRhs),
      userSize(norm(system.comm(), rhs)),
      tolerance(wanted),
      x(start),
      b(makeVector(system.layout())),
      r(makeVector(system.layout())) {}

void Task::load(const Singularity& singularity) {
  boundary = system.reduce(rhs, b, x);
  if (singularity.nullity() > 0 && userSize > 0) {
    assign(r, 1, b);
    singularity.makeConsistent(b);
    const double before = norm(system.comm(), r);
    combine(r, 1, r, -1, b);
    unreachable = norm(system.comm(), r) / userSize;
    if (norm(system.comm(), b) < 1e-15 * before) fill(b, 0);
  }
  const double share = unreachable / tolerance;
  // The margin covers the rounding by which the user's own product differs from ours.
  const double room = share > 1 ? 1 : std::max(0.01, 0.999 * std::sqrt(1 - share * share));
  test.emplace(system, b, userSize, room * tolerance);
}

void Task::vetGuess(const Singularity& singularity) {
  if (norm(system.comm(), x) == 0) return;
  singularity.removeDrift(x);
  system.matrix()->act(x, r);
  combine(r, 1, b, -1, r);
  if (test->isUsefulStart(x, test->sizesOf(r))) return;
  fill(x, 0);
  load(singularity);
}

int Task::startFrom(const EarlierSolutions& solutions, const Singularity& singularity) {
  if (solutions.empty()) return 0;
  const bool hasGuess = norm(system.comm(), x) > 0;
  const StoppingTest::Sizes guessed = test->sizesOf(hasGuess ? r : b);
  if (test->isMet(guessed)) return 0;
  const Vector start = makeVector(system.layout());
  const int count = solutions.combine(system, b, hasGuess ? r : b, start);
  singularity.removeDrift(start);
  system.matrix()->act(start, r);
  combine(r, 1, b, -1, r);
  sizes = test->sizesOf(r);
  if (!(sizes.natural < usefulStart * guessed.natural) || !test->isUsefulStart(start, sizes)) return 0;
  assign(x, 1, start);
  return count;
}

void Task::takeResidual(const ConstVector& residual) {
  assign(r, 1, residual);
  sizes = test->sizesOf(r);
}

void Task::computeExactResidual() {
  const BlockMatrix& k = *system.matrix();
  LongSums sums = exactResidual(k, b, x);
  if (!boundary.empty()) {
    // Moving the boundary values into b has rounded it, and an ill-conditioned K magnifies that too. A larger
    // difference is no rounding, but a coupling that K no longer holds.
    const Vector whole = makeVector(system.layout());
    system.importRhs(rhs, whole);
    const LongSums moved = exactResidual(k, whole, system.spread(boundary));
    const auto rounded = onHost(b);
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const long double lost = moved[i].value - rounded(i);
      if (std::abs(lost) < roundingOfSum * moved[i].size) sums[i].value += lost;
    }
  }
  Values result(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) result[i] = static_cast<double>(sums[i].value);
  takeResidual(copyToDevice(result));
}

}  // namespace Pommel
