// Alternating splittings: P = (1/2α)·F·G, with H and S the symmetric and skew parts of A.
//
//                       F                   G
//     hss               diag(αI+H, αI+C)    [αI+S Bᵀ; −B αI]     on other shapes αI + sym K and αI + skew K
//     deteriorated-pss  diag(αI+A, αI+C)    [αI   Bᵀ; −B αI]
//     improved-pss      diag(αI+A, 2αI)     [αI   Bᵀ; −B 0 ]
//     improved-hss      diag(αI+H, 2αI)     [αI+S Bᵀ; −B 0 ]
//
// The two improved forms are Pommel's reconstruction from the properties that Liang and Zhang's abstract
// claims.
#include "pommel/elimination/block_solve.hpp"
#include "pommel/elimination/saddle_inverse.hpp"
#include "pommel/estimate/spectrum.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/schur/schur.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

/// K as the sum of the parts that go into F and G.
struct Splitting {
  Blocks first;
  Blocks second;
};

/// ½(A + sign·Bᵀ), without the entries that cancel.
MatrixPtr half(const MatrixPtr& a, double sign, const MatrixPtr& b) {
  const MatrixPtr result = sum(0.5, a, 0.5 * sign, transposed(b));
  return result.is_null() ? result : withoutStoredZeros(*result);
}

Splitting splitPair(const BlockMatrix& k, bool hermitian, bool improved) {
  const MatrixPtr& a = k.block(0, 0);
  return {{{hermitian ? half(a, 1, a) : a, {}}, {{}, improved ? MatrixPtr() : k.block(1, 1)}},
          {{hermitian ? half(a, -1, a) : MatrixPtr(), k.block(0, 1)}, {k.block(1, 0), {}}}};
}

Splitting splitBySymmetry(const BlockMatrix& k) {
  Splitting parts{zeroBlocks(k.fieldCount()), zeroBlocks(k.fieldCount())};
  for (int i = 0; i < k.fieldCount(); ++i) {
    for (int j = 0; j < k.fieldCount(); ++j) {
      parts.first[i][j] = half(k.block(i, j), 1, k.block(j, i));
      parts.second[i][j] = half(k.block(i, j), -1, k.block(j, i));
    }
  }
  return parts;
}

BlockMatrixPtr withShifts(const BlockMatrix& k, const std::vector<Values>& identity, Blocks blocks,
                          double alpha, double lastShift) {
  for (int f = 0; f < k.fieldCount(); ++f) {
    const double shift = f + 1 == k.fieldCount() ? lastShift : alpha;
    if (shift != 0) blocks[f][f] = shifted(k.field(f), blocks[f][f], times(shift, identity[f]));
  }
  return make<BlockMatrix>(k.fields(), std::move(blocks));
}

OperatorPtr invertFirst(Context& context, const BlockMatrixPtr& f) {
  for (int i = 0; i < f->fieldCount(); ++i) {
    if (context.exact() && parentOf(*f, i) >= 0) return factoredInverse(context, "first factor", f);
  }
  std::vector<Pivot> pivots;
  pivots.reserve(f->fieldCount());
  for (int i = 0; i < f->fieldCount(); ++i) {
    pivots.push_back({{i, i}, context.invert(text("first factor ", i + 1), f->blockOrEmpty(i, i), i)});
  }
  return blockTriangularInverse(f, std::move(pivots));
}

OperatorPtr invertSecond(Context& context, const BlockMatrixPtr& g) {
  if (context.exact() && !context.hasFieldSolver()) return factoredInverse(context, "second factor", g);
  return leadingFirstInverse(context, "second factor", g, context.word("Schur", "Product"), true);
}

OperatorPtr buildAlternating(Context& context, bool hermitian, bool improved) {
  const BlockMatrix& k = *context.system().matrix();
  const Splitting parts = k.fieldCount() == 2 ? splitPair(k, hermitian, improved) : splitBySymmetry(k);
  context.exact();
  const bool equilibrate = context.choose(
      "Equilibrate", [&] { return !context.settings().has("Alpha") && context.system().hasUnevenRows(); });
  std::vector<Values> identity = context.system().form().pivots;
  Values whole;
  for (Values& field : identity) {
    if (!equilibrate) std::fill(field.begin(), field.end(), 1);
    whole.insert(whole.end(), field.begin(), field.end());
  }
  const auto inverse = [&](double alpha) {
    const OperatorPtr f =
        invertFirst(context, withShifts(k, identity, parts.first, alpha, improved ? 2 * alpha : alpha));
    const OperatorPtr g =
        invertSecond(context, withShifts(k, identity, parts.second, alpha, improved ? 0 : alpha));
    return (2 * alpha) * (g * (equilibrate ? diagonalOperator(k.rows(), whole, "pivots") * f : f));
  };
  return inverse(context.choose("Alpha", [&] {
    // √(λmin·λmax) minimises the bound on the spectral radius, but the true best, and above all that for a
    // Krylov method, can lie decades below.
    const Values scale = reciprocals(identity[0]);
    const Extremes range = extremeModuli(*scaled(&scale, k.blockOrEmpty(0, 0), nullptr), 20);
    return context.tune((context.stationary() ? 1e-2 : 1e-5) * range.least, range.greatest, inverse);
  }));
}

}  // namespace

std::vector<Method> alternatingMethods() {
  const Keys keys{Key::real("Alpha", Range::positive(), "The shift."), schurKey(),
                  Key::boolean("Equilibrate",
                               "Whether the pivots take the place of the identity. True if no shift is "
                               "given, and the rows differ in scale by over 1e5.")};
  const auto variant = [](bool hermitian, bool improved) {
    return [=](Context& context) { return buildAlternating(context, hermitian, improved); };
  };
  return {{"hss", "Pommel HSS", "Hermitian and skew-Hermitian splitting", {}, keys, variant(true, false)},
          {"deteriorated-pss",
           "Pommel Deteriorated PSS",
           "Deteriorated positive definite and skew-Hermitian splitting",
           {Shape::Pair},
           keys,
           variant(false, false)},
          {"improved-pss",
           "Pommel Improved PSS",
           "Improved PSS, as Pommel reconstructs it",
           {Shape::Pair},
           keys,
           variant(false, true)},
          {"improved-hss",
           "Pommel Improved HSS",
           "Improved HSS, as Pommel reconstructs it",
           {Shape::Pair},
           keys,
           variant(true, true)}};
}

}  // namespace Pommel
