#include "pommel/automatic/watch.hpp"

#include <cmath>

#include "pommel/estimate/trial.hpp"

namespace Pommel {
namespace {

/// No change of method costs less than this many multigrid iterations, so a faster stage is never costed.
constexpr double leastCost = 50;
/// The first few steps of GMRES tell nothing of its rate.
constexpr int firstLook = 10;
/// After a restart GMRES needs about this many steps to find the slow modes again.
constexpr std::size_t plateauSteps = 20;
/// The stage after a slow one is slow too in most cases, so a sure one may cost this many times as much.
constexpr double priceOfCertainty = 3;
/// A rise by more than this is no step of the iteration, but a recomputed residual.
constexpr double suddenRise = 10;
/// A stage that would overrun the limit gives up halfway, so that the next has room, and at the latest here.
constexpr double longestOverrun = 200;
/// A price is a model's guess, so the remaining steps must exceed it by this factor.
constexpr double margin = 1.5;
/// GMRES often speeds up after a plateau, so a stage gets this share of what leaving it would cost, and at
/// most three restarts.
constexpr double patientShare = 0.25;
constexpr double longestPatience = 150;
/// A prediction of more steps than this means only that the residual stands still.
constexpr double noProgress = 1e5;

}  // namespace

Watch::Watch(std::vector<Price> later, double tolerance, int iterationsLeft)
    : later_(std::move(later)),
      costs_(later_.size()),
      tolerance_(tolerance),
      iterationsLeft_(iterationsLeft) {}

double Watch::cost(std::size_t stage) {
  if (!costs_[stage]) costs_[stage] = later_[stage].iterations();
  return *costs_[stage];
}

std::size_t Watch::stagesToSkip() {
  return later_.size() > 1 && !later_[0].isSure && later_[1].isSure && cost(1) < priceOfCertainty * cost(0)
             ? 1
             : 0;
}

bool Watch::proceed(double residual) {
  // A restart may show that the estimates had flattered the true residual. The rate up to it still holds.
  if (!history_.empty() && residual > suddenRise * history_.back()) {
    const double jump = residual / history_.back();
    for (double& earlier : history_) earlier *= jump;
  }
  history_.push_back(residual);
  const auto steps = static_cast<double>(history_.size());
  if (later_.empty() || steps < firstLook || residual <= tolerance_) return true;
  const double remaining = remainingSteps();
  if (steps + remaining > iterationsLeft_ && steps >= std::min(iterationsLeft_ / 2.0, longestOverrun))
    return false;
  if (remaining <= leastCost) return true;
  const double price = cost(stagesToSkip());
  return remaining < margin * price || steps < std::min(patientShare * price, longestPatience);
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
  return history_.size() >= firstLook && stepsToReach(history_, tolerance_) <= leastCost;
}

std::string Watch::verdict() const {
  const double remaining = stepsToReach(history_, tolerance_);
  return text("after ", history_.size(), " iterations ",
              remaining < noProgress
                  ? text("about ", std::lround(std::max(remaining, 1.0)), " more were needed")
                  : "there was no progress");
}

}  // namespace Pommel
