#include "pommel/sparse/row_sample.hpp"

#include <array>
#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// Collective. The median of the ranks' values, each counted `weight` times.
double weightedMedian(const Comm& comm, double value, double weight) {
  const std::array<double, 2> own{value, weight};
  std::vector<std::array<double, 2>> all(comm->getSize());
  MPI_Allgather(own.data(), 2, MPI_DOUBLE, all.data(), 2, MPI_DOUBLE, rawComm(comm));
  std::sort(all.begin(), all.end());
  double rest = 0;
  for (const auto& item : all) rest += item[1] / 2;
  auto item = all.begin();
  while ((rest -= (*item)[1]) > 0) ++item;
  return (*item)[0];
}

}  // namespace

RowSample sampleRows(const Matrix& a) {
  const Rows& rows = a.entries();
  const int n = rows.count();
  std::array<double, 5> sums{};
  auto& [sampled, coupled, positiveShare, skewness, balanced] = sums;
  std::vector<double> reactions;

  for (int i = 0; i < n; i += 1 + n / 251) {
    ++sampled;
    const double own = entryAt(rows, i, i);
    if (rows.length(i) < 2 || own <= 0) continue;
    double total = 0;
    double weight = 0;
    double positive = 0;
    double skew = 0;
    rows.visit(i, [&](int j, double value) {
      total += value;
      if (j == i) return;
      const double mirror =
          j < n && rows.length(j) < 2000 && rows.length(j) > 1 ? entryAt(rows, j, i) : value;
      weight += std::abs(value + mirror);
      positive += std::max(value + mirror, 0.0);
      skew += std::abs(value - mirror);
    });
    ++coupled;
    skewness += skew / (2 * own);
    positiveShare += weight > 0 ? positive / weight : 0;
    reactions.push_back(std::abs(total) / own);
    balanced += reactions.back() < RowSample::balancedSum ? 1 : 0;
  }
  std::sort(reactions.begin(), reactions.end());
  // A rank along the boundary may have few rows of zero sum, so a mean over the ranks would not do.
  const double reaction = weightedMedian(a.comm(), reactions.empty() ? 0 : reactions[reactions.size() / 2],
                                         coupled / std::max(sampled, 1.0) * n);
  sumAll(a.comm(), sums.data(), 5);
  if (coupled == 0) return {};
  return {coupled / sampled, positiveShare / coupled, reaction, skewness / coupled, balanced / coupled};
}

}  // namespace Pommel
