#include "pommel/automatic/watch.hpp"

#include <cmath>

#include "pommel/estimate/trial.hpp"

namespace Pommel {
namespace {

/// No change of method costs less than this many multigrid iterations, so a faster stage is never costed.
constexpr double leastCost = 50;
constexpr int firstLook = 10;

}  // namespace

Watch::Watch(const System& system, std::vector<Stage> later, double tolerance, int iterationsLeft)
    : system_(system),
      later_(std::move(later)),
      costs_(later_.size()),
      tolerance_(tolerance),
      iterationsLeft_(iterationsLeft) {}

double Watch::cost(std::size_t stage) {
  if (!costs_[stage]) costs_[stage] = later_[stage].cost(system_);
  return *costs_[stage];
}

std::size_t Watch::stagesToSkip() {
  // The stage after a slow one may be slow too, while a factorisation is sure.
  return later_.size() > 2 && cost(1) < 3 * cost(0) ? 1 : 0;
}

bool Watch::proceed(double residual) {
  // A restart may show that the estimates had flattered the true residual. The rate up to it still holds.
  if (!history_.empty() && residual > 10 * history_.back()) {
    const double jump = residual / history_.back();
    for (double& earlier : history_) earlier *= jump;
  }
  history_.push_back(residual);
  const auto steps = static_cast<double>(history_.size());
  if (later_.empty() || steps < firstLook || residual <= tolerance_) return true;
  const double remaining = stepsToReach(history_, tolerance_);
  if (steps + remaining > iterationsLeft_ && 2 * steps >= std::min(iterationsLeft_, 400)) return false;
  if (remaining <= leastCost) return true;
  // GMRES often speeds up after a plateau, so a stage gets a share of what leaving it would cost.
  const double price = cost(stagesToSkip());
  return remaining < 1.5 * price || steps < std::min(0.25 * price, 150.0);
}

bool Watch::looksFast() const {
  return history_.size() >= firstLook && stepsToReach(history_, tolerance_) <= leastCost;
}

std::string Watch::verdict() const {
  const double remaining = stepsToReach(history_, tolerance_);
  return text("after ", history_.size(), " iterations ",
              remaining < 1e5 ? text("about ", std::lround(std::max(remaining, 1.0)), " more were needed")
                              : "there was no progress");
}

}  // namespace Pommel
