#include "pommel/monolithic/field_transfers.hpp"

#include <cmath>

#include "pommel/multigrid/agglomeration.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/sites.hpp"

namespace Pommel {
namespace {

/// A field this small, such as a multiplier for the mean pressure, stays whole on every level.
constexpr int smallField = 30;
/// Over the diagonal. Smaller links cannot be strong, and in a row of high order they are most of the
/// entries.
constexpr double leastEntry = 0.005;

struct Aggregation {
  double threshold;
  double damping;
};
constexpr Aggregation ofLeadingField{0.15, 0.7};
/// A Schur complement links each unknown to two rings of neighbours. Only the strongest links keep its
/// aggregates as small as those of the leading field.
constexpr Aggregation ofConstraints{0.8, 0.6};

/// The entries of A between rows of one slot, symmetric, with A's sums over those slots. Small ones are left
/// out.
MatrixPtr diffusionOf(const Matrix& a, const Buffer<int>& ownSlots) {
  const Rows& rows = a.entries();
  const Buffer<int> slots = a.halo().extended(ownSlots);
  const Values& diagonal = a.diagonal();
  Values sums(rows.count());
  Rows kept = rowsInPieces(rows.count(), [&](const Piece piece) {
    RowWriter writer(piece.size(), std::size_t{1} * rows.entryCount(piece) + piece.size());
    const int* slot = slots.data();
    for (int i = piece.begin; i < piece.end; writer.endRow(), ++i) {
      const double least = leastEntry * std::abs(diagonal[i]);
      double total = 0;
      writer.push(i, 0);
      rows.visit(i, [&, own = slot[i]](int j, double value) {
        const double alike = slot[j] == own ? value : 0;
        total += alike;
        writer.pushIf((std::abs(alike) > least) & (j != i), j, alike);
      });
      sums[i] = total;
    }
    return writer.finish();
  });
  MatrixPtr links = make<Matrix>(a.rows(), a.columns(), std::move(kept), a.halo().ghosts());
  if (!a.sample().isSymmetric()) links = sum(0.5, links, 0.5, transposed(links));
  const Values present = rowSums(*links);
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] -= present[i];
  return shifted(a.rows(), links, sums);
}

/// The Schur complement of the strong entries in K's units, with the row sums of that of all entries.
MatrixPtr schurDiffusion(const BlockMatrix& k, const StrongEntries& strong, int f) {
  const auto part = [&](const Values& all, int field) {
    return Values(all.begin() + k.offset(field), all.begin() + k.offset(field + 1));
  };
  const Values left = reciprocals(part(strong.rows, f));
  const Values right = reciprocals(part(strong.columns, f));
  const MatrixPtr schur = scaled(&left, strong.schur[f], &right);
  const Vector ones = makeVector(k.field(f));
  fill(ones, 1);
  const Vector missing = makeVector(k.field(f));
  schur->multiplyAdd(-1, ones, 0, missing, missing);
  for (int g = 0; g < f; ++g) {
    if (k.block(f, g).is_null() || k.block(g, f).is_null()) continue;
    const Vector force = makeVector(k.field(g));
    k.block(g, f)->act(ones, force);
    multiplyEntries(force, copyToDevice(part(strong.rows, g)), force);
    multiplyEntries(force, copyToDevice(part(strong.columns, g)), force);
    k.block(f, g)->multiplyAdd(-1, force, 1, missing, missing);
  }
  return shifted(k.field(f), schur, copyToHost(missing));
}

SitesPtr coarseSites(const Sites& fine, const Buffer<int>& slots) {
  const auto sites = std::make_shared<Sites>(Sites{fine.quantities, {}, {}, Buffer<int>(slots.size(), -1)});
  for (Quantity& quantity : sites->quantities) quantity.nodes = 0;
  for (int slot : slots) {
    int quantity = 0;
    while (slot >= fine.quantities[quantity].width) slot -= fine.quantities[quantity++].width;
    sites->quantity.push_back(quantity);
    sites->component.push_back(slot);
  }
  return sites;
}

}  // namespace

std::vector<MatrixPtr> fieldProlongators(const BlockMatrix& k, const StrongEntries& strong, int rowsPerRank) {
  std::vector<MatrixPtr> prolongators;
  for (int f = 0; f < k.fieldCount(); ++f) {
    if (k.field(f).globalSize() <= smallField) {
      prolongators.push_back(identityMatrix(k.field(f)));
      continue;
    }
    const Sites& sites = *k.field(f).sites();
    const Buffer<int> slots = sites.slots();
    const bool constraint = !strong.schur[f].is_null();
    const MatrixPtr own =
        constraint ? sum(1, k.block(f, f), 1, schurDiffusion(k, strong, f)) : k.blockOrEmpty(f, f);
    const Aggregation& how = constraint ? ofConstraints : ofLeadingField;
    Coarsening coarsening = coarsen(*diffusionOf(*own, slots), slots, how.threshold, how.damping);
    if (coarsening.prolongator.is_null()) {
      coarsening.prolongator = emptyMatrix(k.field(f), Layout(k.comm(), 0));
    } else {
      // The same share of each field moves.
      const double share =
          static_cast<double>(k.field(f).globalSize()) / static_cast<double>(k.rows().globalSize());
      coarsening = agglomerated(std::move(coarsening), static_cast<int>(share * rowsPerRank) + 1);
    }
    coarsening.prolongator->columns().describe(coarseSites(sites, coarsening.components));
    prolongators.push_back(coarsening.prolongator);
  }
  return prolongators;
}

}  // namespace Pommel
