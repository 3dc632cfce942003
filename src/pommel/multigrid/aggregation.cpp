#include "pommel/multigrid/aggregation.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

constexpr int unassigned = -1;

/// Row i holds the weights with which Jacobi's method on the filtered matrix averages i's strong neighbours.
/// Weak links are lumped on the diagonal, so a row of zero sum gets weights that sum to 1.
BasicRows<float> strongLinks(const Matrix& a, const Buffer<int>& ownComponents, double threshold) {
  const Rows& rows = a.entries();
  const bool labelled = onAnyRank(a.comm(), !ownComponents.empty());
  const Buffer<int> components = labelled ? a.halo().extended(ownComponents) : Buffer<int>();
  Values scale = diagonalOf(a);
  for (double& d : scale) d = d > 0 ? 1 / std::sqrt(d) : 0;
  scale = a.halo().extended(std::move(scale));

  return rowsInPieces(rows.count(), [&](const Piece piece) {
    BasicRowWriter<float> writer(piece.size(), rows.entryCount(piece));
    for (int i = piece.begin; i < piece.end; ++i) {
      const auto strength = [&](int j, double value) {
        return labelled && components[j] != components[i] ? 0 : -value * scale[j];
      };
      double strongest = 0;
      double rowSum = 0;
      rows.visit(i, [&](int j, double value) {
        strongest = std::max(strongest, strength(j, value));
        rowSum += labelled && components[j] != components[i] ? 0 : value;
      });
      // The smoother alone deals with a row that its diagonal dominates.
      constexpr double dominance = 0.6;
      if (strongest > 0 && scale[i] > 0 && rowSum * scale[i] * scale[i] < dominance) {
        const double least = threshold * strongest;
        double lumped = std::max(rowSum, 0.0);
        rows.visit(i, [&](int j, double value) { lumped -= strength(j, value) >= least ? value : 0; });
        const double factor = -1 / lumped;
        rows.visit(i, [&](int j, double value) {
          writer.pushIf(strength(j, value) >= least, j, static_cast<float>(factor * value));
        });
      }
      writer.endRow();
    }
    return writer.finish();
  });
}

/// Returns the number of aggregates.
int aggregate(const BasicRows<float>& links, Buffer<int>& owner) {
  const int n = links.count();
  owner.assign(n, unassigned);
  int count = 0;
  const auto found = [&](int i) {
    links.visit(i, [&](int j, float) {
      if (j < n && owner[j] == unassigned && links.length(j) > 0) owner[j] = count;
    });
    owner[i] = count++;
  };
  // A row whose neighbours are all free founds an aggregate with them.
  for (int i = 0; i < n; ++i) {
    if (owner[i] != unassigned || links.length(i) == 0) continue;
    bool free = true;
    for (int k = links.starts(i); k < links.starts(i + 1) && free; ++k) {
      free = links.columns(k) >= n || owner[links.columns(k)] == unassigned;
    }
    if (free) found(i);
  }
  // Each other row joins its strongest neighbour among those.
  const Buffer<int> founded = owner;
  for (int i = 0; i < n; ++i) {
    if (founded[i] != unassigned) continue;
    float best = 0;
    links.visit(i, [&](int j, float weight) {
      if (j >= n || founded[j] == unassigned || weight <= best) return;
      best = weight;
      owner[i] = founded[j];
    });
  }
  return count;
}

}  // namespace

Coarsening coarsen(const Matrix& a, const Buffer<int>& components, double threshold, double damping) {
  const BasicRows<float> links = strongLinks(a, components, threshold);
  const int n = links.count();
  Buffer<int> owner;
  const Layout coarse(a.comm(), aggregate(links, owner));
  if (coarse.globalSize() == 0) return {};

  Coarsening result;
  if (!components.empty()) {
    result.components.resize(coarse.size());
    for (int i = 0; i < n; ++i) {
      if (owner[i] != unassigned) result.components[owner[i]] = components[i];
    }
  }
  owner = a.halo().extended(std::move(owner));
  const auto coarseId = [&](int j) {
    return coarse.offsets()[a.columns().owner(a.halo().globalId(j))] + owner[j];
  };
  GlobalIds ids;
  for (int j = n; j < a.halo().extendedSize(); ++j) {
    if (owner[j] != unassigned) ids.push_back(coarseId(j));
  }
  const GhostList ghosts(coarse, std::move(ids));
  for (int j = n; j < a.halo().extendedSize(); ++j) {
    if (owner[j] != unassigned) owner[j] = ghosts.index(coarseId(j));
  }

  Rows rows = rowsInPieces(n, [&](const Piece piece) {
    RowWriter writer(piece.size(), std::size_t{1} * links.entryCount(piece) + piece.size());
    RowAccumulator accumulator(ghosts.extendedSize());
    RowAccumulator::Row row(accumulator);
    for (int i = piece.begin; i < piece.end; ++i) {
      double total = 0;
      links.visit(i, [&](int j, float weight) {
        total += weight;
        if (owner[j] != unassigned && damping > 0) row.add(owner[j], damping * weight);
      });
      // Undoes the rounding of the weights, so that constants are interpolated exactly.
      const double slack = std::abs(1 - total) < 1e-6 ? 1 - total : 0;
      if (owner[i] != unassigned) row.add(owner[i], 1 - damping + damping * slack);
      row.flush(writer);
    }
    return writer.finish();
  });
  result.prolongator = make<Matrix>(a.rows(), coarse, std::move(rows), ghosts.ids());
  return result;
}

}  // namespace Pommel
