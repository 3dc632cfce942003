#include "pommel/solver/level_matrix.hpp"

#include <set>
#include <tuple>

namespace Pommel {

LevelMatrix::LevelMatrix(const std::vector<Entry>& entries, Values noise, const Values& volumes) {
  // What the subtractions below may leave of a diagonal entry that should vanish.
  constexpr double cancelled = 1e-14;
  // From this share of links on, a map costs more than the zeros that it spares.
  constexpr double denseShare = 0.03;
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
    if (denseShare * static_cast<double>(waiting.size()) < static_cast<double>(std::get<0>(*waiting.begin())))
      break;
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

  std::vector<int> rest;
  rest.reserve(waiting.size());
  for (const auto& waiter : waiting) rest.push_back(std::get<2>(waiter));
  const std::size_t size = rest.size();
  std::vector<int> placeOf(count);
  for (std::size_t at = 0; at < size; ++at) placeOf[rest[at]] = static_cast<int>(at);
  Values dense(size * size);
  for (std::size_t at = 0; at < size; ++at) {
    dense[at * size + at] = pivots[rest[at]];
    for (const auto& [j, value] : rows[rest[at]]) dense[at * size + placeOf[j]] = value;
  }
  for (std::size_t at = 0; at < size; ++at) {
    const int i = rest[at];
    const double* row = &dense[at * size];
    Step& step = steps_.emplace_back(Step{i, row[at] > noise[i] ? 1 / row[at] : 0, {}});
    for (std::size_t later = at + 1; later < size; ++later) {
      const double multiplier = row[later] * step.inversePivot;
      if (multiplier == 0) continue;
      step.multipliers.emplace_back(rest[later], multiplier);
      for (std::size_t k = later; k < size; ++k) dense[later * size + k] -= multiplier * row[k];
      noise[rest[later]] += std::min(1.0, std::abs(multiplier)) * noise[i];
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
