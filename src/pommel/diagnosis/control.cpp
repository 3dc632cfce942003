#include "pommel/diagnosis/control.hpp"

#include <cmath>

namespace Pommel {

std::optional<Buffer<int>> matchStates(const System& system) {
  if (system.block(0, 1).is_null() || system.block(1, 0).is_null()) return {};
  const Rows& upper = system.block(0, 1)->entries();
  Buffer<char> taken = system.form().dirichlet[1];
  Buffer<int> constraints(upper.count(), -1);

  const auto strongest = [&](int i) {
    const double* values = upper.values.data() + upper.starts(i);
    const auto weaker = [](double x, double y) { return std::abs(x) < std::abs(y); };
    return upper.columns(std::max_element(values, values + upper.length(i), weaker) - upper.values.data());
  };
  bool matched = true;
  for (int i = 0; i < upper.count() && matched; ++i) {
    int signs = 0;
    upper.visit(i, [&](int, double value) { signs |= value > 0 ? 1 : 2; });
    if (signs != 3) continue;
    const int own = constraints[i] = strongest(i);
    matched = own < system.field(1).size() && std::exchange(taken[own], 1) == 0;
  }
  if (!onEveryRank(system.comm(), matched)) return {};
  // A state whose neighbours are all prescribed has one entry, and passes for a control.
  const auto missing = static_cast<double>(std::count(taken.begin(), taken.end(), 0));
  constexpr double isolatedShare = 0.01;
  if (sumAll(system.comm(), missing) > isolatedShare * static_cast<double>(system.field(1).globalSize()))
    return {};
  return constraints;
}

}  // namespace Pommel
