#include "pommel/automatic/watch.hpp"

#include <cmath>

#include "pommel/estimate/trial.hpp"

namespace Pommel {
namespace {

/// No change of method costs less than this many steps of multigrid, or of a factorisation. A stage that will
/// finish in those is never priced.
constexpr double fewSteps = 30;
constexpr double fewSureSteps = 5;
/// The first few steps of GMRES tell nothing of its rate, unless it works on factors.
constexpr std::size_t tellingSteps = 8;
constexpr std::size_t tellingSureSteps = 4;
/// After a restart GMRES needs about this many steps to find the slow modes again.
constexpr std::size_t plateauSteps = 20;
/// The stage after a slow one is slow too in most cases, so it counts at this many times its price.
constexpr double priceOfDoubt = 3;
/// There is no way back, so it counts at more where no sure stage could follow it.
constexpr double priceOfLastDoubt = 5;
/// All doubtful stages together may take this share of what a sure one would.
constexpr double doubtfulBudget = 0.7;
/// A rise by more than this is no step of the iteration, but a recomputed residual.
constexpr double suddenRise = 10;
/// A stage that would overrun the limit gives up halfway, so that the next has room, and at the latest here.
constexpr double longestOverrun = 200;
/// A price is a model's guess, so the remaining steps must exceed it by this factor.
constexpr double margin = 1.3;
/// GMRES often speeds up after a plateau, so a stage gets this share of what leaving it would cost, and at
/// most three restarts.
constexpr double patientShare = 0.12;
constexpr double doubtfulPatientShare = 0.3;
constexpr double longestPatience = 150;
/// Rounding leaves factors in double precision within this factor of any tolerance that can be met.
constexpr double nearTolerance = 100;
/// A prediction of more steps than this means only that the residual stands still.
constexpr double noProgress = 1e5;

}  // namespace

Watch::Watch(std::vector<Price> later, Progress progress, double tolerance, int iterationsLeft)
    : later_(std::move(later)),
      prices_(later_.size()),
      progress_(std::move(progress)),
      tolerance_(tolerance),
      iterationsLeft_(iterationsLeft) {}

double Watch::price(std::size_t stage) {
  if (!prices_[stage]) prices_[stage] = later_[stage].work();
  return *prices_[stage];
}

std::size_t Watch::firstLook() const { return progress_.isSure ? tellingSureSteps : tellingSteps; }

std::size_t Watch::stagesToSkip() {
  std::size_t sure = 0;
  while (sure < later_.size() && !later_[sure].isSure) ++sure;
  if (sure == 0 || sure == later_.size()) return 0;
  if (progress_.isSure) return sure;
  const double done = progress_.spent + workPerStep_ * static_cast<double>(history_.size());
  return done + price(0) < doubtfulBudget * price(sure) ? 0 : sure;
}

bool Watch::proceed(double residual) {
  // A restart may show that the estimates had flattered the true residual. The rate up to it still holds.
  if (!history_.empty() && residual > suddenRise * history_.back()) {
    const double jump = residual / history_.back();
    for (double& earlier : history_) earlier *= jump;
  }
  history_.push_back(residual);
  const auto steps = static_cast<double>(history_.size());
  if (later_.empty() || history_.size() < firstLook() || residual <= tolerance_) return true;
  const double remaining = remainingSteps();
  if (steps + remaining > iterationsLeft_ && steps >= std::min(iterationsLeft_ / 2.0, longestOverrun))
    return false;
  // Factors that have come this near have met rounding, which no later stage lowers.
  if (progress_.isSure && residual < nearTolerance * tolerance_) return true;
  if (remaining <= (progress_.isSure ? fewSureSteps : fewSteps)) return true;
  if (workPerStep_ == 0) workPerStep_ = progress_.work() / steps;
  const std::size_t next = stagesToSkip();
  const double doubt = later_[next].isSure ? 1 : (later_.back().isSure ? priceOfDoubt : priceOfLastDoubt);
  const double leaving = doubt * price(next) / workPerStep_;
  // Restarts can keep the end in sight for ever. So a stage also ends once it has cost what a sure one would.
  if (later_[next].isSure && steps > margin * leaving) return false;
  return remaining < margin * leaving ||
         steps <
             std::min((later_[next].isSure ? patientShare : doubtfulPatientShare) * leaving, longestPatience);
}

double Watch::remainingSteps() const {
  const double recent = stepsToReach(history_, tolerance_);
  if (history_.size() <= 2 * plateauSteps) return recent;
  // The later half may be little but a plateau. The whole history holds the fall between plateaus too.
  constexpr std::size_t first = plateauSteps / 2;
  const double perStep =
      std::log(history_.back() / history_[first]) / static_cast<double>(history_.size() - 1 - first);
  return perStep < 0 ? std::min(recent, std::log(tolerance_ / history_.back()) / perStep) : recent;
}

bool Watch::looksFast() const {
  return history_.size() >= firstLook() &&
         stepsToReach(history_, tolerance_) <= (progress_.isSure ? fewSureSteps : fewSteps);
}

std::string Watch::verdict() const {
  const double remaining = stepsToReach(history_, tolerance_);
  return text("after ", history_.size(), " iterations ",
              remaining < noProgress
                  ? text("about ", std::lround(std::max(remaining, 1.0)), " more were needed")
                  : "there was no progress");
}

}  // namespace Pommel
