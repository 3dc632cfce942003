#include "pommel/multigrid/soft_modes.hpp"

#include "pommel/multigrid/mode_transfers.hpp"
#include "pommel/multigrid/slow_errors.hpp"

namespace Pommel {
namespace {

/// Steps of the power method: for a glance on the finest grid, where they are dear, to tell a poor rate for
/// sure, and to leave a mode smooth enough for a coarse grid.
constexpr int stepsForGlance = 3;
constexpr int stepsForRate = 8;
constexpr int stepsForMode = 20;

/// As many slow errors as there are rotations.
std::vector<Vector> foundModes(const VectorField& field, const Operator& cycle) {
  std::vector<Vector> modes(field.width * (field.width - 1) / 2);
  for (unsigned seed = 0; seed < modes.size(); ++seed)
    modes[seed] = slowError(field, cycle, FirstError::SmoothAndRough, stepsForMode, seed).error;
  return modes;
}

}  // namespace

double slowestRate(const VectorField& field, const Operator& cycle) {
  return slowError(field, cycle, FirstError::SmoothAndRough, stepsForRate).rate;
}

double glancedRate(const VectorField& field, const Operator& cycle) {
  return slowError(field, cycle, FirstError::Smooth, stepsForGlance).rate;
}

ModeCycle withSoftModes(const VectorField& field, const MatrixPtr& incidence,
                        const std::vector<Vector>& supplied, RCP<Inverse> cycle,
                        const MultigridOptions& options,
                        const std::function<RCP<Inverse>(const std::vector<MatrixPtr>&)>& build) {
  ModeCycle best{std::move(cycle)};
  const auto tryWith = [&](const std::vector<Vector>& modes, const char* description) {
    const std::vector<MatrixPtr> transfers = modeTransfers(field, incidence, modes, options);
    if (transfers.empty()) return;
    best.cycle.reset();
    best.cycle = build(transfers);
    best.modes = description;
    best.rate = slowestRate(field, *best.cycle);
  };
  if (!supplied.empty()) tryWith(supplied, ", with the supplied modes");
  if (best.rate <= poorRate) return best;
  const char* const found = ", with soft modes that it found";
  std::vector<Vector> modes = foundModes(field, *best.cycle);
  tryWith(modes, found);
  if (best.rate <= hopelessRate) return best;
  // By chance the modes may all but miss one rotation, which the better cycle now shows.
  modes.push_back(
      slowError(field, *best.cycle, FirstError::SmoothAndRough, stepsForMode, modes.size()).error);
  tryWith(modes, found);
  return best;
}

}  // namespace Pommel
