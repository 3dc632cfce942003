#include <array>
#include <cmath>

#include "pommel/operators/compose.hpp"
#include "pommel/simplify/recasting.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"
#include "pommel/structure/balance.hpp"

namespace Pommel {
namespace {

/// Rows whose factors lie within this ratio of each other disturb no method.
constexpr double harmlessRatio = 1.2;
/// Smaller entries of a constraint may be rounding errors.
constexpr double telling = 0.01;
constexpr double ratioRounding = 1e-5;

/// How the couplings of one field differ from their mirror images, in a sample of its rows.
class MirrorRatios {
 public:
  MirrorRatios(const Matrix& lower, const Matrix& upper) : lower_(lower.entries()), upper_(upper.entries()) {
    std::array<double, 3> extremes{0, -HUGE_VAL, 0};
    auto& [greatest, minusLeast, broken] = extremes;
    for (int p = 0; p < lower_.count(); p += 1 + lower_.count() / 61) {
      const std::vector<int> columns = tellingColumns(p);
      for (const int i : columns) {
        greatest = std::max(greatest, ratio(p, i));
        minusLeast = std::max(minusLeast, -ratio(p, i));
      }
      if (columns.size() > 1 && !closesCycles(p, columns.front(), columns.back())) broken = 1;
    }
    maxAll(lower.comm(), extremes.data(), 3);
    mayBeScaling = broken == 0 && minusLeast < 0;
    areUneven = greatest > -harmlessRatio * minusLeast;
  }

  /// Whether they may be the quotients of a factor for each row.
  bool mayBeScaling;
  bool areUneven;

 private:
  double ratio(int p, int i) const { return -entryAt(upper_, i, p) / entryAt(lower_, p, i); }

  std::vector<int> tellingColumns(int p) const {
    // A constraint on all unknowns would take the square of its length.
    constexpr std::size_t most = 64;
    double largest = 0;
    lower_.visit(p, [&](int, double value) { largest = std::max(largest, std::abs(value)); });
    std::vector<int> columns;
    lower_.visit(p, [&](int i, double value) {
      if (i < upper_.count() && std::abs(value) > telling * largest && columns.size() < most)
        columns.push_back(i);
    });
    return columns;
  }

  /// Whether any other constraint on the unknowns i and j has ratios in proportion to those of p.
  bool closesCycles(int p, int i, int j) const {
    bool closes = true;
    upper_.visit(i, [&](int q, double) {
      if (q >= lower_.count() || q == p) return;
      const std::vector<int> columns = tellingColumns(q);
      if (std::count(columns.begin(), columns.end(), i) + std::count(columns.begin(), columns.end(), j) < 2)
        return;
      closes =
          closes && std::abs(ratio(p, i) * ratio(q, j) / (ratio(q, i) * ratio(p, j)) - 1) < ratioRounding;
    });
    return closes;
  }

  const Rows& lower_;
  const Rows& upper_;
};

bool hasScaledRows(const BlockMatrix& k) {
  bool uneven = false;
  for (int f = 1; f < k.fieldCount(); ++f) {
    const int parent = parentOf(k, f);
    if (parent < 0 || k.block(f, parent).is_null() || k.block(parent, f).is_null()) continue;
    const MirrorRatios ratios(*k.block(f, parent), *k.block(parent, f));
    uneven = uneven || (ratios.mayBeScaling && ratios.areUneven);
  }
  return uneven;
}

}  // namespace

std::optional<Recasting> withBalancedRows(const System& system, const Recasting* earlier) {
  const BlockMatrix& k = *system.matrix();
  if (!hasScaledRows(k)) return {};
  Values factors = symmetrisingRowFactors(system.form(), joinBlocks(k));
  Blocks blocks = k.blocks();
  for (int f = 0; f < k.fieldCount(); ++f) {
    const Sites& sites = *k.field(f).sites();
    const Values& diagonal = system.form().pivots[f];
    const Buffer<char>& dirichlet = system.form().dirichlet[f];
    Values own(factors.begin() + k.offset(f), factors.begin() + k.offset(f + 1));
    // No coupling tells the factors of these rows, and convection would pass for a scaling. They get a
    // diagonal entry of ordinary size.
    const auto isUntold = [&](int i) {
      return dirichlet[i] != 0 || sites.quantities[sites.quantity[i]].kind == Quantity::Kind::Unconstrained;
    };
    Values sizes(own.size());
    for (int i = 0; i < k.field(f).size(); ++i) sizes[i] = isUntold(i) ? 0 : own[i] * diagonal[i];
    const double typical = typicalSize(k.comm(), sizes);
    for (int i = 0; i < k.field(f).size(); ++i)
      factors[k.offset(f) + i] = own[i] = isUntold(i) ? typical / diagonal[i] : own[i];
    for (MatrixPtr& block : blocks[f]) block = scaled(&own, block, nullptr);
  }
  const BlockMatrix balanced(k.fields(), std::move(blocks));
  if (hasScaledRows(balanced)) return {};
  const auto extend = [scale = copyToDevice(factors)](const OperatorPtr& inverse) {
    const auto action = [=, work = makeVector(inverse->rows())](const ConstVector& b, const Vector& x) {
      multiplyEntries(work, scale, b);
      inverse->act(work, x);
    };
    return makeOperator("on balanced rows", inverse->rows(), action, {{"", inverse}});
  };
  return Recasting{std::make_shared<System>(balanced, earlier != nullptr ? earlier->system.get() : nullptr),
                   extend, "the rows had been scaled one by one, which the method undoes"};
}

}  // namespace Pommel
