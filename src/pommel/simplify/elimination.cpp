//     [K  U]⁻¹·[b]:   x = (K − U·E⁻¹·L)⁻¹·(b − U·E⁻¹·c),   y = E⁻¹·c − E⁻¹·L·x
//     [L  E]   [c]
#include "pommel/simplify/elimination.hpp"

#include <numeric>

#include "pommel/operators/compose.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// The fields that keep some rows, and then the chosen rows as one more.
std::vector<Layout> layoutsAfter(const BlockMatrix& k, const Buffer<char>& chosen, const Buffer<int>& labels,
                                 int count) {
  std::vector<Layout> layouts = layoutsFor(k.comm(), labels, count);
  for (int f = 0, next = 0; f < k.fieldCount(); ++f) {
    const Buffer<int> own(chosen.begin() + k.offset(f), chosen.begin() + k.offset(f + 1));
    if (onAnyRank(k.comm(), std::count(own.begin(), own.end(), 0) > 0))
      layouts[next++].describe(sitesLabelled(k.comm(), *k.field(f).sites(), own, 0));
  }
  return layouts;
}

/// `parts` has U in its last column, E⁻¹·L in its last row, and E⁻¹ in its corner.
OperatorPtr withEliminated(const BlockMatrixPtr& parts, const OperatorPtr& inverse) {
  const int last = parts->fieldCount() - 1;
  const auto action = [=, reduced = makeVector(inverse->rows())](const ConstVector& b, const Vector& x) {
    const Vector y = parts->part(x, last);
    parts->block(last, last)->act(parts->part(b, last), y);
    for (int f = 0; f < last; ++f) {
      const MatrixPtr& upper = parts->block(f, last);
      const Vector out = parts->part(reduced, f);
      upper.is_null() ? assign(out, 1, parts->part(b, f))
                      : upper->multiplyAdd(-1, y, 1, parts->part(b, f), out);
    }
    inverse->act(reduced, parts->part(x, FieldRange{0, last - 1}));
    for (int g = 0; g < last; ++g) {
      if (!parts->block(last, g).is_null())
        parts->block(last, g)->multiplyAdd(-1, parts->part(x, g), 1, y, y);
    }
  };
  return makeOperator(text("after eliminating ", parts->field(last).globalSize(), " unknowns"), parts->rows(),
                      action, {{"", inverse}});
}

}  // namespace

Buffer<int> wholeRowLengths(const BlockMatrix& k) {
  Buffer<int> lengths(k.rows().size());
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (const MatrixPtr& block : k.blocks()[f]) {
      for (int i = 0; !block.is_null() && i < k.field(f).size(); ++i)
        lengths[k.offset(f) + i] += block->entries().length(i);
    }
  }
  return lengths;
}

std::optional<Recasting> eliminated(const System& system, const Buffer<char>& chosen,
                                    const std::function<MatrixPtr(const MatrixPtr&)>& invert,
                                    const std::string& what, const Recasting* earlier) {
  const BlockMatrix& k = *system.matrix();
  Buffer<int> labels(chosen.size());
  bool leads = false;
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int i = k.offset(f); i < k.offset(f + 1); ++i) {
      labels[i] = chosen[i] != 0 ? k.fieldCount() : f;
      leads |= labels[i] == 0 && k.block(0, 0)->entries().length(i) > 1;
    }
  }
  if (!onAnyRank(k.comm(), leads) || !onAnyRank(k.comm(), std::count(chosen.begin(), chosen.end(), 1) > 0))
    return {};
  const int last = compactLabels(k.comm(), labels, k.fieldCount() + 1) - 1;
  const bool known = earlier != nullptr && onEveryRank(k.comm(), earlier->labels == labels);
  const std::vector<Layout> layouts = known ? earlier->layouts : layoutsAfter(k, chosen, labels, last + 1);
  Blocks parts = split(k, labels, layouts, {}).blocks->blocks();
  parts[last][last] = invert(parts[last][last]);
  if (parts[last][last].is_null()) return {};
  Blocks rest = zeroBlocks(last);
  for (int g = 0; g < last; ++g) {
    parts[last][g] = product(parts[last][last], parts[last][g]);
    for (int f = 0; f < last; ++f)
      rest[f][g] = sum(1, std::exchange(parts[f][g], {}), -1, product(parts[f][last], parts[last][g]));
  }
  const BlockMatrix reduced({layouts.begin(), layouts.end() - 1}, std::move(rest));
  if (reduced.globalEntryCount() > k.globalEntryCount()) return {};

  std::vector<int> order(last + 1);
  std::iota(order.begin(), order.end(), 0);
  const auto extend =
      [permutation = Permutation(labels, order), blocks = make<const BlockMatrix>(layouts, std::move(parts))](
          const OperatorPtr& inverse) { return permutation.around(withEliminated(blocks, inverse)); };
  return Recasting{std::make_shared<System>(reduced, known ? earlier->system.get() : nullptr), extend,
                   text(layouts.back().globalSize(), " ", what, " are eliminated exactly"), std::move(labels),
                   layouts};
}

}  // namespace Pommel
