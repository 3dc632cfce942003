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
  /// Whether k_ij·k_ji/(k_ii·k_jj) is negative.
  bool opposed;
  bool equalSizes;
};

/// The pairs of each sampled row.
std::vector<std::vector<Pair>> samplePairs(const Rows& rows, const Values& diagonal) {
  const int n = rows.count();
  std::vector<std::vector<Pair>> sample;
  for (int i = 0; i < n; i += 1 + n / 199) {
    if (diagonal[i] == 0 || rows.length(i) > 2000) continue;
    std::vector<Pair>& pairs = sample.emplace_back();
    rows.visit(i, [&](int j, double value) {
      if (j >= n || j == i || diagonal[j] == 0 || rows.length(j) > 2000) return;
      rows.visit(j, [&](int back, double mirror) {
        if (back != i || value == 0 || mirror == 0) return;
        pairs.push_back({i, j, value / diagonal[i] * mirror / diagonal[j] < 0,
                         std::abs(std::abs(value) - std::abs(mirror)) <= 1e-8 * std::abs(value)});
      });
    });
  }
  return sample;
}

/// Convection opposes few of a row's pairs, and those unequally. This look spares most matrices the rest.
bool hasOpposedPairs(const Comm& comm, const std::vector<std::vector<Pair>>& sample, bool onlyMirrored) {
  GlobalOrdinal balance = 0;
  for (const std::vector<Pair>& pairs : sample) {
    const auto against = std::count_if(pairs.begin(), pairs.end(), [&](const Pair& pair) {
      return pair.opposed && (pair.equalSizes || !onlyMirrored);
    });
    balance += static_cast<double>(against) > 0.15 * static_cast<double>(pairs.size()) ? 3 : -1;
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
      explains = explains && pair.opposed == (marks[pair.row] != marks[pair.column]);
  }
  return onEveryRank(k.comm(), explains) ? marks : Buffer<int>();
}

/// The entries are ±√|k_ij·k_ji/(k_ii·k_jj)|.
MatrixPtr signedGraph(const MatrixPtr& k, const Values& ownDiagonal) {
  const MatrixPtr mirror = mirrored(k);
  const double* opposite = mirror->entries().values.data();
  const Values diagonal = k->halo().extended(ownDiagonal);
  RowWriter writer(k->rows().size(), k->entries().entryCount());
  for (int i = 0; i < k->rows().size(); ++i) {
    k->entries().visit(i, [&](int j, double value) {
      const double back = *opposite++;
      if (j == i || diagonal[i] == 0 || diagonal[j] == 0) return;
      const double weight = value / diagonal[i] * back / diagonal[j];
      if (std::abs(weight) > 1e-24) writer.push(j, std::copysign(std::sqrt(std::abs(weight)), weight));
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
Buffer<int> colourLocally(const Rows& graph) {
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
    int balance = 0;
    for (const int i : queue) {
      vote(i);
      balance += colour[i];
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

Buffer<int> minority(const Matrix& graph, Buffer<int> colour) {
  GlobalOrdinal balance = 0;
  for (int i = 0; i < graph.rows().size(); ++i) balance += graph.entries().length(i) > 0 ? colour[i] : 0;
  const int smaller = countAll(graph.comm(), balance) < 0 ? 1 : -1;
  for (int i = 0; i < graph.rows().size(); ++i)
    colour[i] = colour[i] == smaller && graph.entries().length(i) > 0 ? 1 : 0;
  return colour;
}

}  // namespace

Buffer<int> colourByCouplings(const MatrixPtr& k, const Values& diagonal, const ThyraSpace& space,
                              bool hasConstraints) {
  const auto sample = samplePairs(k->entries(), diagonal);
  if (!hasOpposedPairs(k->comm(), sample, hasConstraints)) return {};
  if (hasConstraints) {
    Buffer<int> marks = unconstrainedRows(*k, diagonal, sample);
    if (onAnyRank(k->comm(), !marks.empty())) return marks;
  }
  const MatrixPtr graph = signedGraph(k, diagonal);
  Buffer<int> colour = colourLocally(graph->entries());
  reconcile(*graph, colour);
  if (fits(*graph, colour)) return minority(*graph, std::move(colour));
  if (mapOf(space).is_null()) return {};

  // Strong convection misleads the votes, but the unknowns may be interleaved by node.
  const GlobalIds ids = globalIdsOf(space);
  for (int stride = 2; stride <= 5; ++stride) {
    for (int place = 0; place < stride && k->rows().globalSize() % stride == 0; ++place) {
      for (std::size_t i = 0; i < ids.size(); ++i) colour[i] = ids[i] % stride == place ? -1 : 1;
      if (fits(*graph, colour)) return minority(*graph, std::move(colour));
    }
  }
  return {};
}

}  // namespace Pommel
