#include "pommel/monolithic/subdomains.hpp"

#include <numeric>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

MatrixPtr withRoomForSchur(const StrongEntries& strong) {
  // The links of a Schur complement are many, and most are weak.
  constexpr double leastLink = 0.005;
  const BlockMatrix& k = *strong.blocks;
  Blocks blocks = k.blocks();
  for (int f = 0; f < k.fieldCount(); ++f) {
    if (strong.schur[f].is_null()) continue;
    const MatrixPtr links =
        filtered(*strong.schur[f], [&](int, int, double value) { return std::abs(value) > leastLink; });
    blocks[f][f] = sum(1, blocks[f][f], 1, transformed(*links, [](int, int, double) { return 0.0; }));
  }
  return joinBlocks(k.fields(), k.fields(), blocks);
}

}  // namespace

Subdomains::Subdomains(const StrongEntries& strong) : own_(withRoomForSchur(strong)) {
  const BlockMatrix& k = *strong.blocks;
  const Halo& ghosts = own_->halo();
  const GhostList numbering(own_->columns(), ghosts.ghosts());
  remote_ = ghostRows(ghosts, fetchGhostRows(ghosts, *own_), [&](GlobalOrdinal id) {
    const bool known =
        own_->columns().owns(id) || std::binary_search(ghosts.ghosts().begin(), ghosts.ghosts().end(), id);
    return known ? numbering.index(id) : ghosts.extendedSize();
  });
  for (int f = 0; f < k.fieldCount(); ++f) fields_.resize(k.offset(f + 1), f);
  fields_ = ghosts.extended(std::move(fields_));
  fields_.push_back(0);

  // One thread takes each field in its own order. Several need the fields mixed, so that each gets a region.
  const Pieces pieces(k.rows().size());
  Buffer<int> order;
  const int groups = pieces.count() > 1 ? 1 : k.fieldCount();
  for (int f = 0; f < groups; ++f) {
    Buffer<int> listed(groups == 1 ? k.rows().size() : k.field(f).size());
    std::iota(listed.begin(), listed.end(), k.offset(f));
    listed = groups < k.fieldCount() ? breadthFirstOrder(own_->entries(), listed)
                                     : localOrder(own_->entries(), std::move(listed));
    order.insert(order.end(), listed.begin(), listed.end());
  }
  subdomains_ = pieces.collect(
      [&](const Piece& piece) { return around(order.data() + piece.begin, piece.size(), k.fieldCount()); });
}

Subdomain Subdomains::around(const int* rows, int count, int fieldCount) const {
  enum State : char { Outside, Owned, Overlap };
  Buffer<State> state(indexCount(), Outside);
  for (int k = 0; k < count; ++k) state[rows[k]] = Owned;
  const int dense = denseRowLength(own_->columns());
  Buffer<int> mixed;
  mixed.reserve(count);
  const bool alone = count == indexCount() - 1;
  for (int k = 0; k < count; ++k) {
    mixed.push_back(rows[k]);
    if (alone || length(rows[k]) > dense) continue;
    visit(rows[k], [&](int j, double) {
      if (state[j] != Outside) return;
      state[j] = Overlap;
      mixed.push_back(j);
    });
  }
  Subdomain subdomain{{}, {}, {0}};
  for (int f = 0; f < fieldCount; ++f) {
    std::copy_if(mixed.begin(), mixed.end(), std::back_inserter(subdomain.members),
                 [&](int i) { return fields_[i] == f; });
    subdomain.fieldStarts.push_back(static_cast<int>(subdomain.members.size()));
  }
  for (const int i : subdomain.members) subdomain.owned.push_back(state[i] == Owned ? 1 : 0);
  return subdomain;
}

}  // namespace Pommel
