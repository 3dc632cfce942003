#include "pommel/diagnosis/parts.hpp"

#include <array>
#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"
#include "pommel/sparse/row_balance.hpp"
#include "pommel/sparse/row_sample.hpp"

namespace Pommel {
namespace {

/// A part with a smaller share of the rows is not worth a solver of its own.
constexpr double leastShare = 0.05;
/// Away from its boundary every row of a differential operator is balanced, and by chance a few of a mass
/// matrix are.
constexpr double stiffShare = 0.15;

bool isBalanced(const Matrix& a, int i) {
  return std::abs(rowSum(a, i)) < RowSample::balancedSum * a.diagonal()[i];
}

/// Whether a sample has rows among balanced neighbours, and rows among few such.
bool looksMixed(const Matrix& a, const Buffer<char>& fixed) {
  const int n = a.rows().size();
  std::array<double, 2> counts{};
  for (int i = 0; i < n; i += 1 + n / 151) {
    if (fixed[i] != 0) continue;
    int balanced = 0;
    a.entries().visit(i, [&](int j, double) { balanced += j < n && isBalanced(a, j) ? 1 : 0; });
    ++counts[balanced > 0 ? 0 : 1];
  }
  sumAll(a.comm(), counts.data(), 2);
  return std::min(counts[0], counts[1]) > leastShare * (counts[0] + counts[1]);
}

}  // namespace

std::optional<Buffer<int>> findMassLikePart(const Matrix& a, const Buffer<char>& fixed) {
  if (!looksMixed(a, fixed)) return {};
  const int n = a.rows().size();
  const Buffer<GlobalOrdinal> part = connectedParts(a);
  // Each part's rows vote at its first row.
  Values votes(n);
  Outbox outgoing;
  GlobalIds remote;
  std::copy_if(part.begin(), part.end(), std::back_inserter(remote),
               [&](GlobalOrdinal id) { return !a.rows().owns(id); });
  const GhostList roots(a.rows(), std::move(remote));
  votes.resize(roots.extendedSize());
  for (int i = 0; i < n; ++i) {
    const bool counted = part[i] == a.rows().first() + i || i % 7 == 0;
    if (counted) votes[roots.index(part[i])] += (isBalanced(a, i) ? 1 : 0) - stiffShare;
  }
  for (const GlobalOrdinal id : roots.ids())
    outgoing[a.rows().owner(id)].push_back({id, 0, votes[roots.index(id)]});
  for (const Entry& entry : deliver(a.comm(), outgoing)) votes[entry.row - a.rows().first()] += entry.value;
  votes.resize(n);
  votes = Halo(a.rows(), roots.ids()).extended(std::move(votes));

  Buffer<int> labels(n);
  std::array<double, 2> counts{};
  for (int i = 0; i < n; ++i) {
    labels[i] = votes[roots.index(part[i])] > 0 ? 0 : 1;
    counts[labels[i]] += fixed[i] != 0 ? 0 : 1;
  }
  sumAll(a.comm(), counts.data(), 2);
  if (std::min(counts[0], counts[1]) <= leastShare * (counts[0] + counts[1])) return {};
  return labels;
}

std::optional<Buffer<int>> findCarriedPart(const Matrix& gradient, const Buffer<char>& fixed) {
  Buffer<int> labels(gradient.rows().size());
  std::array<double, 2> counts{};
  for (int i = 0; i < gradient.rows().size(); ++i) {
    labels[i] = fixed[i] == 0 && gradient.entries().length(i) == 0 ? 1 : 0;
    counts[labels[i]] += fixed[i] != 0 ? 0 : 1;
  }
  sumAll(gradient.comm(), counts.data(), 2);
  // A linear temperature is a twenty-fifth of the unknowns beside a quadratic velocity in space.
  constexpr double leastCarriedShare = 0.03;
  if (counts[1] <= leastCarriedShare * (counts[0] + counts[1])) return {};
  return labels;
}

}  // namespace Pommel
