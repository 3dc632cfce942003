#include "pommel/structure/fixed_rows.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/structure/positive_form.hpp"

namespace Pommel {
namespace {

/// A diagonal entry within this factor of its field's others disturbs no norm or average.
constexpr double ordinarySpread = 1e3;

/// Moves the entries off the diagonal in flagged rows and columns from `kept` to the result.
Blocks takeCouplings(const BlockMatrix& k, const RowFlags& flags, const std::vector<GlobalOrdinal>& counts,
                     Blocks* kept) {
  Blocks taken = zeroBlocks(k.fieldCount());
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int g = 0; g < k.fieldCount(); ++g) {
      const MatrixPtr& block = k.block(f, g);
      if (block.is_null() || counts[f] + counts[g] == 0) continue;
      const Buffer<char> columnFlags = block->halo().extended(flags[g]);
      const char* row = flags[f].data();
      const char* column = columnFlags.data();
      const auto touches = [&](int i, int j, double) {
        return (row[i] | column[j]) != 0 && (f != g || i != j);
      };
      // Counting is quicker than copying, and most matrices have no such entry.
      const Rows& entries = block->entries();
      int inColumns = 0;
      for (int at = 0, end = counts[g] > 0 ? entries.entryCount() : 0; at < end; ++at)
        inColumns += column[entries.columns(at)];
      int inRows = 0;
      for (int i = 0; i < entries.count(); ++i) inRows += row[i] * (entries.length(i) - (f == g ? 1 : 0));
      if (countAll(k.comm(), GlobalOrdinal{inColumns} + inRows) == (f == g ? counts[f] : 0)) continue;
      taken[f][g] = filtered(*block, touches);
      if (kept != nullptr)
        (*kept)[f][g] = filtered(*block, [&](int i, int j, double value) { return !touches(i, j, value); });
    }
  }
  return taken;
}

/// A with `value` on the diagonal of the flagged rows. It takes over the values of A.
MatrixPtr withDiagonal(const Matrix& a, const Buffer<char>& flags, double value) {
  const HostArray<double>& values = a.entries().values;
  const Buffer<int>& places = a.pattern()->diagonalPlaces();
  for (std::size_t i = 0; i < flags.size(); ++i) {
    if (flags[i] != 0) values(places[i]) = std::copysign(value, values(places[i]));
  }
  return make<Matrix>(a, values);
}

// CUDA allows no kernel in a private member.
Vector dividedRows(const DeviceArray<int>& rows, const double* diagonal, const double* in) {
  auto values = allocate<Vector>(rows.extent(0));
  const int* row = rows.data();
  double* out = values.data();
  forEach(
      "solve fixed rows", length(values), KOKKOS_LAMBDA(int r) { out[r] = in[row[r]] / diagonal[r]; });
  return values;
}

void clearRows(const DeviceArray<int>& rows, double* out) {
  const int* row = rows.data();
  forEach(
      "clear fixed rows", static_cast<int>(rows.extent(0)), KOKKOS_LAMBDA(int r) { out[row[r]] = 0; });
}

}  // namespace

FixedRows::FixedRows(Kind kind, const RowFlags& flags, BlockMatrixPtr& k, const BlockMatrixPtr& couplings)
    : kind_(kind) {
  for (const Buffer<char>& field : flags)
    counts_.push_back(
        countAll(k->comm(), field.end() - field.begin() - std::count(field.begin(), field.end(), 0)));
  Blocks kept = k->blocks();
  couplings_ =
      !couplings.is_null()
          ? couplings
          : make<const BlockMatrix>(
                k->fields(), takeCouplings(*k, flags, counts_, kind == Kind::Decoupled ? &kept : nullptr));
  if (couplings_->globalEntryCount() == 0) couplings_.reset();

  Buffer<int> rows;
  Values diagonal;
  for (int f = 0; f < k->fieldCount(); ++f) {
    if (counts_[f] == 0) continue;
    Values others = k->block(f, f)->diagonal();
    double least = HUGE_VAL;
    double greatest = 0;
    double greatestUsed = 0;
    for (int i = 0; i < k->field(f).size(); ++i) {
      const double own = std::exchange(others[i], flags[f][i] != 0 ? 0 : std::abs(others[i]));
      if (flags[f][i] == 0) continue;
      rows.push_back(k->offset(f) + i);
      diagonal.push_back(flags[f][i] == unused ? HUGE_VAL : own);
      least = std::min(least, std::abs(own));
      greatest = std::max(greatest, std::abs(own));
      if (flags[f][i] != unused) greatestUsed = std::max(greatestUsed, std::abs(own));
    }
    if (!onAnyRank(k->comm(),
                   std::any_of(others.begin(), others.end(), [](double size) { return size > 0; })))
      continue;
    const double typical = typicalSize(k->comm(), others);
    const double above = maxAll(k->comm(), greatest) / typical;
    excess_ = std::max(excess_, maxAll(k->comm(), greatestUsed) / typical);
    if (kind == Kind::Coupled || std::max(above, typical / minAll(k->comm(), least)) <= ordinarySpread)
      continue;
    kept[f][f] = withDiagonal(*kept[f][f], flags[f], typical);
  }
  rows_ = copyToDevice(rows);
  diagonal_ = copyToDevice(diagonal);
  if (kind == Kind::Decoupled) k = make<BlockMatrix>(k->fields(), std::move(kept));
}

Vector FixedRows::divided(const ConstVector& v) const {
  return dividedRows(rows_, diagonal_.data(), v.data());
}

void FixedRows::clear(const Vector& v) const { clearRows(rows_, v.data()); }

void FixedRows::addTo(const Vector& x, const ConstVector& values) const {
  const int* row = rows_.data();
  const double* in = values.data();
  double* out = x.data();
  forEach(
      "add fixed values", length(values), KOKKOS_LAMBDA(int r) { out[row[r]] += in[r]; });
}

void FixedRows::relax(const Vector& x) const {
  if (couplings_.is_null()) return;
  const Vector image = makeVector(couplings_->rows());
  couplings_->act(x, image);
  const Vector change = divided(image);
  assign(change, -1, change);
  addTo(x, change);
}

Vector FixedRows::lift(const Vector& b, const Vector& x) const {
  Vector values = divided(b);
  // Computing b − d·(b/d) instead would leave the rounding of a huge penalty.
  clear(b);
  if (!couplings_.is_null()) {
    const Vector known = zeroVector(couplings_->rows());
    const Vector image = makeVector(couplings_->rows());
    addTo(known, values);
    couplings_->act(known, image);
    combine(b, 1, b, -1, image);
    if (kind_ == Kind::Decoupled) clear(b);
  }
  if (x.data() == nullptr) return values;
  clear(x);
  if (kind_ == Kind::Coupled) {
    relax(x);
    addTo(x, divided(b));
  }
  return values;
}

void FixedRows::restore(const ConstVector& values, const Vector& x) const {
  if (kind_ == Kind::Decoupled) clear(x);
  addTo(x, values);
  if (kind_ == Kind::Decoupled) relax(x);
}

}  // namespace Pommel
