#include "pommel/unknowns/quantities.hpp"

#include <array>
#include <cmath>
#include <optional>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"
#include "pommel/sparse/row_balance.hpp"

namespace Pommel {
namespace {

/// A part with a smaller share of the rows is not worth a solver of its own. A linear temperature is a
/// twenty-fifth of the unknowns beside a quadratic velocity in space.
constexpr double leastShare = 0.03;
/// √(aᵢⱼ·aⱼᵢ/(aᵢᵢ·aⱼⱼ)) is above this for a row's strongest link within a diffusion. Between two quantities
/// it vanishes with the size of the cells.
constexpr double tightLink = 0.07;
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

/// 1 for the rows of the connected parts that hold no differential operator, if others do.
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

/// Whether row i is tied to a local row that is not `marked`.
bool isTiedToUnmarked(const Matrix& a, const Buffer<int>& marked, int i) {
  int strongest = -1;
  double link = 0;
  a.entries().visit(i, [&](int j, double value) {
    if (j >= a.rows().size() || marked[j] != 0 || std::abs(value) <= std::abs(link)) return;
    strongest = j;
    link = value;
  });
  if (strongest < 0) return false;
  const Values& diagonal = a.diagonal();
  return link / diagonal[i] * entryAt(a.entries(), strongest, i) / diagonal[strongest] >
         tightLink * tightLink;
}

/// 1 for the rows on which no other field acts, if they are a quantity of their own.
std::optional<Buffer<int>> findUnconstrainedPart(const BlockMatrix& k, const Buffer<char>& fixed) {
  const Matrix& a = *k.block(0, 0);
  const int n = a.rows().size();
  // A constraint holds an unknown that it both reads and acts on.
  Buffer<int> marked(n, 1);
  for (int g = 1; g < k.fieldCount(); ++g) {
    if (k.block(0, g).is_null() || k.block(g, 0).is_null()) continue;
    const Matrix& lower = *k.block(g, 0);
    Buffer<char> read(lower.halo().extendedSize());
    for (int at = 0, end = lower.entries().entryCount(); at < end; ++at)
      read[lower.entries().columns(at)] = 1;
    lower.halo().forEachShared([&](int, int i) { read[i] = 1; });
    for (int i = 0; i < n; ++i) marked[i] &= read[i] != 0 && k.block(0, g)->entries().length(i) > 0 ? 0 : 1;
  }
  for (int i = 0; i < n; ++i) marked[i] &= fixed[i] == 0 && a.entries().length(i) > 1 ? 1 : 0;
  const auto free = static_cast<double>(countAll(a.comm(), std::count(fixed.begin(), fixed.end(), 0)));
  const auto isLargePart = [&] {
    const auto count = static_cast<double>(countAll(a.comm(), std::count(marked.begin(), marked.end(), 1)));
    return std::min(count, free - count) > leastShare * free;
  };
  if (!isLargePart()) return {};
  // A constraint may vanish on some unknowns of its quantity, as on the vertices of quadratic triangles.
  const Buffer<int> untouched = marked;
  for (int i = 0; i < n; ++i) marked[i] &= untouched[i] != 0 && !isTiedToUnmarked(a, untouched, i) ? 1 : 0;
  // If the ties go on, the constraints act on one region of a quantity.
  bool tied = false;
  for (int i = 0; i < n && !tied; ++i) tied = marked[i] != 0 && isTiedToUnmarked(a, marked, i);
  if (onAnyRank(a.comm(), tied) || !isLargePart()) return {};
  return marked;
}

/// 1 for the rows whose constraints are not those of the largest part, if they are many.
std::optional<Buffer<int>> findSecondFlow(const BlockMatrix& k, const Buffer<char>& fixed) {
  Blocks couplings = k.blocks();
  for (int f = 0; f < k.fieldCount(); ++f) couplings[f][f] = Teuchos::null;
  const MatrixPtr graph = joinBlocks(k.fields(), k.fields(), couplings);
  const Buffer<GlobalOrdinal> part = connectedParts(*graph);
  const int n = k.field(0).size();
  const auto isConstrained = [&](int i) { return fixed[i] == 0 && graph->entries().length(i) > 0; };
  double first = HUGE_VAL;
  for (int i = 0; i < n; ++i)
    first = isConstrained(i) ? std::min(first, static_cast<double>(part[i])) : first;
  first = minAll(k.comm(), first);
  Buffer<int> marked(n);
  std::array<double, 2> counts{};
  for (int i = 0; i < n; ++i) {
    marked[i] = isConstrained(i) && static_cast<double>(part[i]) != first ? 1 : 0;
    counts[marked[i]] += isConstrained(i) ? 1 : 0;
  }
  sumAll(k.comm(), counts.data(), 2);
  if (std::min(counts[0], counts[1]) <= leastShare * (counts[0] + counts[1])) return {};
  // A row that no constraint acts on goes with the rows that it is tied to.
  Buffer<int> outside(n);
  for (int i = 0; i < n; ++i) outside[i] = 1 - marked[i];
  for (int i = 0; i < n; ++i)
    marked[i] |= !isConstrained(i) && isTiedToUnmarked(*k.block(0, 0), outside, i) ? 1 : 0;
  return marked;
}

}  // namespace

Sites findQuantities(const BlockMatrix& k, const Buffer<char>& fixed, bool mayHaveTwoFlows) {
  const std::size_t n = k.field(0).size();
  Sites sites{{Quantity()}, Buffer<int>(n), Buffer<int>(n), Buffer<int>(n, -1)};
  if (k.block(0, 0).is_null() || k.fieldCount() == 1) return sites;
  // Each search takes its rows from the first quantity.
  Buffer<char> taken = fixed;
  const auto add = [&](Quantity::Kind kind, const std::optional<Buffer<int>>& marked) {
    if (!marked) return;
    for (std::size_t i = 0; i < n; ++i) {
      if ((*marked)[i] == 0 || taken[i] != 0) continue;
      sites.quantity[i] = static_cast<int>(sites.quantities.size());
      taken[i] = 1;
    }
    sites.quantities.push_back({kind});
  };
  add(Quantity::Kind::MassLike, findMassLikePart(*k.block(0, 0), taken));
  add(Quantity::Kind::Unconstrained, findUnconstrainedPart(k, taken));
  if (mayHaveTwoFlows) add(Quantity::Kind::Plain, findSecondFlow(k, taken));
  return sites;
}

}  // namespace Pommel
