#include "pommel/simplify/simplification.hpp"

#include "pommel/operators/compose.hpp"

namespace Pommel {
namespace {

/// An inverse of the system's positive form, as one of the blocks that the system was made from.
OperatorPtr inGivenForm(const std::shared_ptr<const System>& system, const OperatorPtr& inverse) {
  const std::vector<int>& order = system->unknowns().order;
  const std::vector<double>& signs = system->form().fieldSigns;
  if (std::is_sorted(order.begin(), order.end()) && std::count(signs.begin(), signs.end(), -1) == 0)
    return inverse;
  const auto action = [=, work = makeVector(system->layout())](const ConstVector& b, const Vector& x) {
    system->importRhs(b, x);
    inverse->act(x, work);
    system->exportSolution(work, x);
  };
  return makeOperator("in another order", system->layout(), action, {{"", inverse}});
}

}  // namespace

Simplification::Simplification(std::shared_ptr<const System> system, bool wanted,
                               const Simplification& earlier)
    : simplest_(std::move(system)) {
  const std::array recastings{withBalancedRows, withoutFixingMultipliers, withoutCellUnknowns};
  for (std::size_t k = 0; k < steps_.size() && wanted; ++k) {
    steps_[k] = recastings[k](*simplest_, earlier.steps_[k] ? &*earlier.steps_[k] : nullptr);
    if (steps_[k]) simplest_ = steps_[k]->system;
  }
}

bool Simplification::changesSystem() const {
  return std::any_of(steps_.begin(), steps_.end(), [](const auto& step) { return step.has_value(); });
}

OperatorPtr Simplification::extend(OperatorPtr inverse) const {
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    // The eliminated unknowns are solved exactly, so a factor on the rest would be no factor on the whole.
    if (*step) inverse = (*step)->extend(inGivenForm((*step)->system, withoutFactor(inverse)));
  }
  return inverse;
}

std::vector<std::string> Simplification::findings() const {
  std::vector<std::string> lines;
  for (const std::optional<Recasting>& step : steps_) {
    if (step) lines.push_back(step->finding);
  }
  return lines;
}

}  // namespace Pommel
