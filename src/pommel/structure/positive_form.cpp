#include "pommel/structure/positive_form.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/structure/shape.hpp"

namespace Pommel {
namespace {

/// A row is negated alone only if its diagonal and its coupling agree, or one of them is negligible. A
/// stabilisation of the unusual sign cancels the coupling, and leaves either sign.
constexpr double decisiveShare = 0.99;

/// Adds one field, whose parent is already in `form`, and returns its rows of blocks.
std::vector<MatrixPtr> addField(const BlockMatrix& k, int field, bool rowByRow, PositiveForm& form) {
  const int n = k.field(field).size();
  Values pivots = k.block(field, field).is_null() ? Values(n) : diagonalOf(*k.block(field, field));
  const Buffer<char>& dirichlet = form.dirichlet.emplace_back(loneDiagonalRows(k, field));
  Values& coupling = form.couplings.emplace_back();
  const int parent = parentOf(k, field);
  if (parent >= 0 && !k.block(field, parent).is_null() && !k.block(parent, field).is_null()) {
    Values weights = reciprocals(form.pivots[parent]);
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= -form.rowSigns[k.offset(parent) + i];
    coupling = diagonalOfProduct(k.block(field, parent), weights, k.block(parent, field));
  }
  // Plain pointers and whole votes let these loops use vector instructions.
  double* pivot = pivots.data();
  double* coupled = coupling.empty() ? nullptr : coupling.data();
  const char* fixed = dirichlet.data();
  int votes = 0;
  for (int i = 0; i < n; ++i) {
    const double schur = pivot[i] + (coupled != nullptr ? coupled[i] : 0);
    votes += static_cast<int>(fixed[i] == 0) * (static_cast<int>(schur > 0) - static_cast<int>(schur < 0));
  }
  const double sign = form.fieldSigns.emplace_back(countAll(k.comm(), votes) < 0 ? -1 : 1);

  signed char* rowSigns = form.rowSigns.data() + k.offset(field);
  std::fill_n(rowSigns, n, static_cast<signed char>(sign));
  bool uniform = true;
  for (const char* row = std::find(fixed, fixed + n, 1); row < fixed + n;
       row = std::find(row + 1, fixed + n, 1)) {
    rowSigns[row - fixed] = pivot[row - fixed] < 0 ? -1 : 1;
    uniform &= rowSigns[row - fixed] == sign;
  }
  bool opposedLinks = false;
  for (int i = 0; i < n && rowByRow; ++i) {
    const double link = coupled != nullptr ? coupled[i] : 0;
    if (fixed[i] != 0 || -sign * (pivot[i] + link) <= decisiveShare * (std::abs(pivot[i]) + std::abs(link)))
      continue;
    rowSigns[i] = static_cast<signed char>(-sign);
    opposedLinks = true;
  }
  for (double& value : coupling) value = std::abs(value);
  for (int i = 0; i < n; ++i) pivot[i] = std::abs(pivot[i]) + (coupled != nullptr ? coupled[i] : 0);
  const double typical = typicalSize(k.comm(), pivots);
  std::replace(pivots.begin(), pivots.end(), 0.0, typical);
  form.pivots.push_back(std::move(pivots));

  opposedLinks = onAnyRank(k.comm(), opposedLinks);
  uniform = onEveryRank(k.comm(), uniform) && !opposedLinks;
  const Values signs(rowSigns, rowSigns + (uniform ? 0 : n));
  std::vector<MatrixPtr> row = k.blocks()[field];
  for (int j = 0; j < k.fieldCount(); ++j) {
    row[j] =
        uniform || (j != field && !opposedLinks) ? scaled(sign, row[j]) : scaled(&signs, row[j], nullptr);
  }
  return row;
}

}  // namespace

Buffer<char> loneDiagonalRows(const BlockMatrix& k, int field) {
  Buffer<char> flags(k.field(field).size());
  if (k.block(field, field).is_null()) return flags;
  const Rows& own = k.block(field, field)->entries();
  const int* starts = own.starts.data();
  for (int i = 0, n = own.count(); i < n; ++i) {
    if (starts[i + 1] - starts[i] != 1 || own.columns(starts[i]) != i || own.values(starts[i]) == 0) continue;
    int length = 0;
    for (const MatrixPtr& block : k.blocks()[field])
      length += block.is_null() ? 0 : block->entries().length(i);
    flags[i] = length == 1 ? 1 : 0;
  }
  return flags;
}

double typicalSize(const Comm& comm, const Values& values) {
  double logarithms = 0;
  double count = 0;
  for (std::size_t i = 0; i < values.size(); i += 1 + values.size() / 4093) {
    if (values[i] <= 0) continue;
    logarithms += std::log(values[i]);
    ++count;
  }
  count = sumAll(comm, count);
  return count > 0 ? std::exp(sumAll(comm, logarithms) / count) : 1;
}

PositiveForm positiveForm(const BlockMatrix& k, bool rowByRow) {
  PositiveForm form;
  form.rowSigns.resize(k.rows().size());
  Blocks blocks;
  for (int i = 0; i < k.fieldCount(); ++i) {
    blocks.push_back(addField(k, i, rowByRow, form));
  }
  form.matrix = make<BlockMatrix>(k.fields(), std::move(blocks));
  return form;
}

}  // namespace Pommel
