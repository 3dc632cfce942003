#include "pommel/structure/colouring.hpp"

#include <array>
#include <cmath>

#include "pommel/interop/tpetra.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// Two mirror entries of a sampled row.
struct Pair {
  int row;
  int column;
  /// k_ij·k_ji/(k_ii·k_jj)
  double quotient;
  bool equalSizes;

  bool opposed() const { return quotient < 0; }
};

/// A diagonal entry stands in for zero from this quotient on. Links count as such a row's from the second.
constexpr double hugeQuotient = 1e6;
constexpr double largeQuotient = 1e2;

bool areEqual(double x, double y) { return std::abs(x - y) <= RowSample::negligibleSkewness * std::abs(y); }

std::vector<Pair> pairsOf(const Rows& rows, const Values& diagonal, int i) {
  // Searching a longer row would take the square of its length.
  constexpr int longest = 2000;
  std::vector<Pair> pairs;
  if (diagonal[i] == 0 || rows.length(i) > longest) return pairs;
  rows.visit(i, [&](int j, double value) {
    if (j >= rows.count() || j == i || value == 0 || diagonal[j] == 0 || rows.length(j) > longest) return;
    if (const double mirror = entryAt(rows, j, i); mirror != 0)
      pairs.push_back(
          {i, j, value / diagonal[i] * mirror / diagonal[j], areEqual(std::abs(value), std::abs(mirror))});
  });
  return pairs;
}

/// The pairs of each sampled row.
std::vector<std::vector<Pair>> samplePairs(const Rows& rows, const Values& diagonal) {
  std::vector<std::vector<Pair>> sample;
  for (int i = 0; i < rows.count(); i += 1 + rows.count() / 199) {
    if (diagonal[i] != 0) sample.push_back(pairsOf(rows, diagonal, i));
  }
  return sample;
}

/// Convection opposes few of a row's pairs, and those unequally. This look spares most matrices the rest.
bool hasOpposedPairs(const Comm& comm, const std::vector<std::vector<Pair>>& sample, bool onlyMirrored) {
  constexpr double leastShare = 0.15;
  GlobalOrdinal balance = 0;
  for (const std::vector<Pair>& pairs : sample) {
    double count = 0;
    double weight = 0;
    for (const Pair& pair : pairs) {
      const double vote = (pair.opposed() && (pair.equalSizes || !onlyMirrored) ? 1 : 0) - leastShare;
      count += vote;
      weight += vote * std::sqrt(std::abs(pair.quotient));
    }
    balance += count > 0 || weight > 0 ? 3 : -1;
  }
  return countAll(comm, balance) > 0;
}

/// Marks the rows that meet no constraint, as those of an arrow's third field do. Empty unless that explains
/// every sampled pair.
Buffer<int> unconstrainedRows(const Matrix& k, const Values& ownDiagonal,
                              const std::vector<std::vector<Pair>>& sample) {
  const Values diagonal = k.halo().extended(ownDiagonal);
  Buffer<int> marks(ownDiagonal.size());
  for (int i = 0; i < k.rows().size(); ++i) {
    marks[i] = diagonal[i] != 0 ? 1 : 0;
    if (marks[i] == 1)
      k.entries().visit(i, [&](int j, double value) { marks[i] &= diagonal[j] != 0 || value == 0 ? 1 : 0; });
  }
  bool explains = true;
  for (const std::vector<Pair>& pairs : sample) {
    for (const Pair& pair : pairs)
      explains = explains && pair.opposed() == (marks[pair.row] != marks[pair.column]);
  }
  return onEveryRank(k.comm(), explains) ? marks : Buffer<int>();
}

/// For rows in ascending order.
bool isMirrored(const Rows& rows, int i, int j, double value) {
  if (j >= rows.count() || j == i || value == 0) return false;
  const int* begin = rows.columns.data() + rows.starts(j);
  const int* end = begin + rows.length(j);
  const int* back = std::lower_bound(begin, end, i);
  return back != end && *back == i && areEqual(rows.values(back - rows.columns.data()), value);
}

/// One link may be symmetric by chance, as that between the velocity and the pressure of a node can be.
constexpr int leastSymmetricLinks = 2;

/// Collective. How many symmetric links each row has to other ranks.
Buffer<int> remoteSymmetricLinks(const Matrix& k) {
  const int n = k.rows().size();
  Buffer<int> counts(n);
  if (k.comm()->getSize() == 1) return counts;
  const MatrixPtr remote = filtered(k, [n](int, int j, double value) { return j >= n && value != 0; });
  const MatrixPtr mirror = mirrored(remote);
  const double* opposite = mirror->entries().values.data();
  for (int i = 0; i < n; ++i)
    remote->entries().visit(i, [&](int, double value) { counts[i] += areEqual(*opposite++, value) ? 1 : 0; });
  return counts;
}

/// 1 for the rows that have symmetric links. Each such row rules out most of its neighbours by one link each.
Buffer<int> withSymmetricLinks(const Rows& rows, const Buffer<int>& remote) {
  constexpr int open = -1;
  const auto markOf = [&](int i) {
    int found = std::min(remote[i], leastSymmetricLinks);
    rows.visit(i, [&](int j, double value) {
      found += found < leastSymmetricLinks && isMirrored(rows, i, j, value) ? 1 : 0;
    });
    return found / leastSymmetricLinks;
  };
  Buffer<int> marks(rows.count(), open);
  std::vector<int> pending;
  for (int start = 0; start < rows.count(); ++start) {
    if (marks[start] != open) continue;
    marks[start] = markOf(start);
    if (marks[start] == 1) pending.push_back(start);
    for (std::size_t next = 0; next < pending.size(); ++next) {
      const int i = pending[next];
      rows.visit(i, [&](int j, double value) {
        if (j >= rows.count() || marks[j] != open || value == 0) return;
        marks[j] = isMirrored(rows, i, j, value) ? markOf(j) : 0;
        if (marks[j] == 1) pending.push_back(j);
      });
    }
    pending.clear();
  }
  return marks;
}

/// Marks the rows with symmetric links. In stabilised convective flow those are the pressures, whose block is
/// a Laplacian. Streamline terms hide the signs of the couplings there. Empty unless the sample bears the
/// split out.
Buffer<int> symmetricRows(const MatrixPtr& k, const std::vector<std::vector<Pair>>& sample) {
  const auto isSymmetric = [](const Pair& pair) { return pair.equalSizes && !pair.opposed(); };
  std::array<double, 2> counts{};
  for (const std::vector<Pair>& pairs : sample)
    ++counts[std::count_if(pairs.begin(), pairs.end(), isSymmetric) >= leastSymmetricLinks ? 1 : 0];
  sumAll(k->comm(), counts.data(), 2);
  // One unknown in three or four is a pressure, and more where velocities are prescribed.
  if (counts[1] < 0.1 * counts[0] || counts[1] > counts[0]) return {};
  Buffer<int> marks = withSymmetricLinks(withSortedRows(k)->entries(), remoteSymmetricLinks(*k));
  Count balance = 0;
  for (const std::vector<Pair>& pairs : sample) {
    for (const Pair& pair : pairs) {
      // A pressure meets more velocities than pressures, and its links to pressures are all symmetric.
      const bool bothMarked = marks[pair.row] + marks[pair.column] == 2;
      if (marks[pair.row] == 1) balance += bothMarked && !isSymmetric(pair) ? -20 : (bothMarked ? -1 : 1);
    }
  }
  return countAll(k->comm(), balance) > 0 ? marks : Buffer<int>();
}

/// The entries are `weigh(k_ij·k_ji/(k_ii·k_jj), k_ii·k_jj > 0)`, where that is not zero.
template <class Weigh>
MatrixPtr signedGraph(const MatrixPtr& k, const Values& ownDiagonal, const Weigh& weigh) {
  const MatrixPtr mirror = mirrored(k);
  const double* opposite = mirror->entries().values.data();
  const Values diagonal = k->halo().extended(ownDiagonal);
  RowWriter writer(k->rows().size(), k->entries().entryCount());
  for (int i = 0; i < k->rows().size(); ++i) {
    k->entries().visit(i, [&](int j, double value) {
      const double back = *opposite++;
      if (j == i || diagonal[i] == 0 || diagonal[j] == 0) return;
      const double weight =
          weigh(value / diagonal[i] * back / diagonal[j], (diagonal[i] > 0) == (diagonal[j] > 0));
      if (weight != 0) writer.push(j, weight);
    });
    writer.endRow();
  }
  return make<Matrix>(k->rows(), k->columns(), writer.finish(), k->halo().ghosts());
}

/// Colours are ±1. Whether nearly all links between them are negative, and most others positive.
bool fits(const Matrix& graph, const Buffer<int>& ownColours) {
  const Buffer<int> colour = graph.halo().extended(ownColours);
  std::array<double, 4> sums{};
  for (int i = 0; i < graph.rows().size(); ++i) {
    graph.entries().visit(i, [&](int j, double weight) {
      const int slot = colour[i] == colour[j] ? 0 : 2;
      sums[slot] += colour[i] * colour[j] * weight;
      sums[slot + 1] += std::abs(weight);
    });
  }
  sumAll(graph.comm(), sums.data(), 4);
  return sums[0] >= 0.3 * sums[1] && sums[2] > 0.98 * sums[3];
}

/// Breadth first, each row takes the colour that its coloured neighbours vote for.
Buffer<int> colourLocally(const Rows& graph, const Buffer<int>& links) {
  const int n = graph.count();
  Buffer<int> colour(n);
  Buffer<char> queued(n);
  Buffer<int> queue;
  const auto vote = [&](int i) {
    double total = 0;
    graph.visit(i, [&](int j, double weight) { total += j < n ? weight * colour[j] : 0; });
    colour[i] = total < 0 ? -1 : 1;
  };
  for (int start = 0; start < n; ++start) {
    if (queued[start] != 0) continue;
    queued[start] = 1;
    queue.assign(1, start);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      vote(queue[next]);
      graph.visit(queue[next], [&](int j, double) {
        if (j < n && std::exchange(queued[j], 1) == 0) queue.push_back(j);
      });
    }
    Count balance = 0;
    for (const int i : queue) {
      vote(i);
      balance += Count{colour[i]} * links[i];
    }
    for (const int i : queue) colour[i] *= balance < 0 ? -1 : 1;
  }
  return colour;
}

/// Each connected part on a rank turns to agree with its neighbour of the lowest leader, until none changes.
void reconcile(const Matrix& graph, Buffer<int>& colour) {
  const int n = graph.rows().size();
  const Buffer<int> root = connectedParts(graph.entries());
  Buffer<GlobalOrdinal> leader(n);
  for (int i = 0; i < n; ++i) leader[i] = graph.rows().first() + root[i];
  for (bool changed = graph.comm()->getSize() > 1; changed;) {
    const Buffer<GlobalOrdinal> seenLeader = graph.halo().extended(leader);
    const Buffer<int> seenColour = graph.halo().extended(colour);
    Values agreement(n);
    changed = false;
    for (int i = 0; i < n; ++i) {
      graph.entries().visit(i, [&](int j, double weight) {
        if (seenLeader[j] >= seenLeader[i] || seenLeader[j] > leader[root[i]]) return;
        if (seenLeader[j] < leader[root[i]]) agreement[root[i]] = 0;
        leader[root[i]] = seenLeader[j];
        agreement[root[i]] += weight * colour[i] * seenColour[j];
        changed = true;
      });
    }
    for (int i = 0; i < n; ++i) {
      leader[i] = leader[root[i]];
      colour[i] *= agreement[root[i]] < 0 ? -1 : 1;
    }
    changed = onAnyRank(graph.comm(), changed);
  }
}

Buffer<int> minority(const Matrix& graph, Buffer<int> colour, const Buffer<int>& links) {
  Count balance = 0;
  for (int i = 0; i < graph.rows().size(); ++i)
    balance += graph.entries().length(i) > 0 ? colour[i] * links[i] : 0;
  const int smaller = countAll(graph.comm(), balance) < 0 ? 1 : -1;
  for (int i = 0; i < graph.rows().size(); ++i)
    colour[i] = colour[i] == smaller && graph.entries().length(i) > 0 ? 1 : 0;
  return colour;
}

}  // namespace

Buffer<int> findTinyDiagonals(const MatrixPtr& k, const Values& diagonal, const RowSummary& summary) {
  // In any units, one end of such a link has a diagonal entry that is small beside its row.
  std::vector<int> suspects;
  for (int i = 0; i < summary.size(); ++i) {
    if (diagonal[i] != 0 && std::abs(diagonal[i]) * std::sqrt(hugeQuotient) < summary.linkWeights[i])
      suspects.push_back(i);
  }
  bool any = false;
  for (std::size_t at = 0; at < suspects.size() && !any; at += 1 + suspects.size() / 31) {
    for (const Pair& pair : pairsOf(k->entries(), diagonal, suspects[at]))
      any |= std::abs(pair.quotient) > hugeQuotient && diagonal[pair.row] / diagonal[pair.column] > 0;
  }
  if (!onAnyRank(k->comm(), any)) return {};
  const MatrixPtr graph = signedGraph(withoutStoredZeros(*k), diagonal, [](double quotient, bool sameSign) {
    return sameSign && std::abs(quotient) > largeQuotient ? -1.0 : 0.0;
  });
  Buffer<int> colour = colourLocally(graph->entries(), summary.links);
  reconcile(*graph, colour);
  return fits(*graph, colour) ? minority(*graph, std::move(colour), summary.links) : Buffer<int>();
}

bool opposesRowsOfOneSign(const Matrix& k, const Values& diagonal) {
  constexpr double leastRowShare = 0.1;
  double balance = 0;
  for (const std::vector<Pair>& pairs : samplePairs(k.entries(), diagonal)) {
    const auto count = std::count_if(pairs.begin(), pairs.end(), [&](const Pair& pair) {
      return pair.opposed() && pair.equalSizes && diagonal[pair.row] / diagonal[pair.column] > 0;
    });
    balance += (count > 1 ? 1 : 0) - leastRowShare;
  }
  return sumAll(k.comm(), balance) > 0;
}

Buffer<int> colourByCouplings(const MatrixPtr& k, const Values& diagonal, const RowSummary& summary,
                              const ThyraSpace& space, bool hasConstraints) {
  const auto sample = samplePairs(k->entries(), diagonal);
  if (!hasConstraints) {
    if (Buffer<int> marks = symmetricRows(k, sample); onAnyRank(k->comm(), !marks.empty())) return marks;
  }
  if (!hasOpposedPairs(k->comm(), sample, hasConstraints)) return {};
  if (hasConstraints) {
    Buffer<int> marks = unconstrainedRows(*k, diagonal, sample);
    if (onAnyRank(k->comm(), !marks.empty())) return marks;
  }
  const MatrixPtr graph = signedGraph(k, diagonal, [](double quotient, bool) {
    // The square of a rounding error.
    return std::abs(quotient) > 1e-24 ? std::copysign(std::sqrt(std::abs(quotient)), quotient) : 0;
  });
  Buffer<int> colour = colourLocally(graph->entries(), summary.links);
  reconcile(*graph, colour);
  if (fits(*graph, colour)) return minority(*graph, std::move(colour), summary.links);
  if (mapOf(space).is_null()) return {};

  // Strong convection misleads the votes, but the unknowns may be interleaved by node.
  const GlobalIds ids = globalIdsOf(space);
  for (int stride = 2; stride <= 5; ++stride) {
    for (int place = 0; place < stride && k->rows().globalSize() % stride == 0; ++place) {
      for (std::size_t i = 0; i < ids.size(); ++i) colour[i] = ids[i] % stride == place ? -1 : 1;
      if (fits(*graph, colour)) return minority(*graph, std::move(colour), summary.links);
    }
  }
  return {};
}

}  // namespace Pommel
