#include "pommel/algebra/row_sample.hpp"

#include <array>
#include <cmath>

namespace Pommel {

RowSample sampleRows(const Matrix& a) {
  const Rows& rows = a.entries();
  const int n = rows.count();
  const auto entry = [&](int i, int column) {
    const int* begin = rows.columns.data() + rows.starts(i);
    const int* end = begin + rows.length(i);
    const int* found = std::find(begin, end, column);
    return found != end ? rows.values(found - rows.columns.data()) : 0;
  };
  std::array<double, 5> sums{};
  auto& [sampled, coupled, positiveShare, skewness, reaction] = sums;
  std::vector<double> reactions;

  for (int i = 0; i < n; i += 1 + n / 251) {
    ++sampled;
    const double own = entry(i, i);
    if (rows.length(i) < 2 || own <= 0) continue;
    double total = 0;
    double weight = 0;
    double positive = 0;
    double skew = 0;
    rows.visit(i, [&](int j, double value) {
      total += value;
      if (j == i) return;
      const double mirror = j < n && rows.length(j) < 2000 && rows.length(j) > 1 ? entry(j, i) : value;
      weight += std::abs(value + mirror);
      positive += std::max(value + mirror, 0.0);
      skew += std::abs(value - mirror);
    });
    ++coupled;
    skewness += skew / (2 * own);
    positiveShare += weight > 0 ? positive / weight : 0;
    reactions.push_back(std::abs(total) / own);
  }
  std::sort(reactions.begin(), reactions.end());
  reaction = reactions.empty() ? 0 : coupled * reactions[reactions.size() / 2];
  sumAll(a.comm(), sums.data(), 5);
  if (coupled == 0) return {};
  return {coupled / sampled, positiveShare / coupled, reaction / coupled, skewness / coupled};
}

}  // namespace Pommel
