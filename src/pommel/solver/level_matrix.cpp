#include "pommel/solver/level_matrix.hpp"

#include <set>
#include <tuple>

namespace Pommel {

LevelMatrix::LevelMatrix(const std::vector<Entry>& entries, Values noise, const Values& volumes) {
  // What the subtractions below may leave of a diagonal entry that should vanish.
  constexpr double cancelled = 1e-14;
  const int count = static_cast<int>(volumes.size());
  std::vector<std::map<int, double>> rows(count);
  Values pivots(count);
  for (const auto& [i, j, value] : entries) (i == j ? pivots[i] : rows[i][static_cast<int>(j)]) += value;
  // The fewest neighbours first, which keeps the factors sparse.
  const auto key = [&](int i) { return std::tuple(rows[i].size(), volumes[i], i); };
  std::set<decltype(key(0))> waiting;
  for (int i = 0; i < count; ++i) {
    noise[i] += cancelled * pivots[i];
    waiting.insert(key(i));
  }
  while (!waiting.empty()) {
    const int i = std::get<2>(waiting.extract(waiting.begin()).value());
    Step& step = steps_.emplace_back(Step{i, pivots[i] > noise[i] ? 1 / pivots[i] : 0, {}});
    for (const auto& [j, value] : rows[i]) {
      const double multiplier = value * step.inversePivot;
      step.multipliers.emplace_back(j, multiplier);
      waiting.erase(key(j));
      rows[j].erase(i);
      for (const auto& [k, other] : rows[i]) (k == j ? pivots[j] : rows[j][k]) -= multiplier * other;
      noise[j] += std::min(1.0, std::abs(multiplier)) * noise[i];
      waiting.insert(key(j));
    }
  }
}

void LevelMatrix::solve(Values& x) const {
  for (const Step& step : steps_) {
    for (const auto& [j, multiplier] : step.multipliers) x[j] -= multiplier * x[step.unknown];
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    x[step->unknown] *= step->inversePivot;
    for (const auto& [j, multiplier] : step->multipliers) x[step->unknown] -= multiplier * x[j];
  }
}

}  // namespace Pommel
