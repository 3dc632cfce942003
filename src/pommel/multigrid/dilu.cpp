#include "pommel/multigrid/dilu.hpp"

#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

using Side = SweepOrder::Side;

/// Searching a longer row, such as a constraint on all unknowns, would take the square of its length.
constexpr int longestSearchedRow = 1000;

/// Ten significant bits. The pivots of a regular grid approach a limit, and so rounded they soon reach it.
double coarselyRounded(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  bits = (bits + (std::uint64_t{1} << 41)) & ~((std::uint64_t{1} << 42) - 1);
  std::memcpy(&value, &bits, sizeof bits);
  return value;
}

class PivotInverter {
 public:
  double inverse(double diagonal, double eliminated, double damping) {
    // With E > ⅔·diag(A) the smoother converges for every positive definite A.
    constexpr double leastShare = 0.7;
    const double unit = 1 / diagonal;
    const double share = coarselyRounded(std::max(1 - eliminated * unit, leastShare) + damping * unit);
    // Each pivot waits for the one before, unless the processor can guess that the share is the same.
    if (share != share_) inverseShare_ = 1 / (share_ = share);
    return unit * inverseShare_;
  }

 private:
  double share_ = 1;
  double inverseShare_ = 1;
};

/// The entry (j, i), where `value` is the entry (i, j).
double opposite(const Rows& rows, int i, int j, double value) {
  return rows.length(j) > longestSearchedRow ? value : entryAt(rows, j, i);
}

struct FactoredPiece {
  std::unique_ptr<Triangles> triangles;
  BasicRows<float> outside;
  std::vector<int> outsideRows;
};

/// Factors one piece of the rows into `triangles`. The result has none if they gave up.
template <bool Coloured>
FactoredPiece factor(const Matrix& a, bool symmetric, const SweepOrder& order, const Piece piece,
                     std::unique_ptr<Triangles> triangles) {
  const Rows& rows = a.entries();
  const Values& diagonal = a.diagonal();
  BasicRowWriter<float> outside(piece.size(), 0);
  std::vector<int> outsideRows;
  Values taken(piece.size());
  double* eliminated = taken.data() - piece.begin;
  PivotInverter pivots;
  std::size_t room = 0;
  std::vector<int> offsets;
  std::vector<float> values;

  for (int place = piece.begin; place < piece.end; ++place) {
    const int i = Coloured ? order.rowAt(place) : place;
    const auto isOutside = [&](int j) {
      return Coloured ? j != i && order.sideOf(j, i, piece) == Side::Outside : !piece.holds(j);
    };
    double rowSum = 0;
    double rowSize = 0;
    double outsideSize = 0;
    rows.visit(i, [&](int j, double value) {
      rowSum += value;
      rowSize += std::abs(value);
      if (isOutside(j)) outsideSize += std::abs(value);
    });
    // Where the sweep misses much of a row, some of the diagonal is added inside and taken off outside. This
    // keeps E − outside, and with it the smoother, positive definite.
    const double damping = std::max(outsideSize - 0.6 * std::max(diagonal[i], 0.0), 0.0) / 2;
    const double inverse = diagonal[i] > 0 ? pivots.inverse(diagonal[i], eliminated[i], damping)
                                           : (rowSize > 0 ? 1 / (rowSize + damping) : 1);

    if (outsideSize > 0) outside.reserve(rows.length(i) + 1);
    if (const std::size_t needed = rows.length(i) + ScaledRow::padding; room < needed) {
      room = needed;
      offsets.resize(2 * room);
      values.resize(2 * room);
    }
    ScaledRow row{i, {0, 0, 0, inverse}, {offsets.data(), values.data()}, {&offsets[room], &values[room]}};
    // A coloured sweep has no last result at hand.
    const int previous = Coloured ? -1 : i - 1;
    const int next = Coloured ? -1 : i + 1;
    double stored = 0;
    if (damping > 0) {
      const auto entry = static_cast<float>(-damping * inverse);
      outside.push(i, entry);
      stored = entry;
    }
    rows.visit(i, [&](int j, double value) {
      if (j == i || value == 0) return;
      const auto entry = static_cast<float>(value * inverse);
      stored += entry;
      if (isOutside(j)) return outside.push(j, entry);
      if (Coloured ? order.sideOf(j, i, piece) == Side::Before : j < i)
        return j == previous ? void(row.centre.previous = entry) : row.lower.push(j - i, entry);
      eliminated[j] += inverse * value * (symmetric ? value : opposite(rows, i, j, value));
      j == next ? void(row.centre.next = entry) : row.upper.push(j - i, entry);
    });
    row.centre.diagonal = rowSum * inverse - stored;
    if (!triangles->add(row)) return {};
    if (outside.hasOpenRow()) {
      outside.endRow();
      outsideRows.push_back(i);
    }
  }
  triangles->finish();
  return {std::move(triangles), outside.finish(), std::move(outsideRows)};
}

}  // namespace

Dilu factorDilu(const Matrix& a, bool symmetric, bool coloured) {
  const Rows& rows = a.entries();
  const auto neighbours = [&](int i, const auto& visit) { rows.visit(i, [&](int j, double) { visit(j); }); };
  const SweepOrder order = coloured ? SweepOrder(rows.count(), neighbours) : SweepOrder(rows.count());
  a.diagonal();  // The threads would each compute it.
  std::vector<FactoredPiece> pieces = order.pieces().collect([&](const Piece& piece) {
    if (coloured) return factor<true>(a, symmetric, order, piece, colouredTriangles(rows, order));
    FactoredPiece regular = factor<false>(a, symmetric, order, piece, stencilTriangles(rows, piece));
    if (regular.triangles) return regular;
    return factor<false>(a, symmetric, order, piece, streamedTriangles(rows, piece));
  });
  std::vector<std::unique_ptr<Triangles>> triangles;
  std::vector<BasicRows<float>> outside;
  std::vector<int> outsideRows;
  for (FactoredPiece& piece : pieces) {
    triangles.push_back(std::move(piece.triangles));
    outside.push_back(piece.outside);
    outsideRows.insert(outsideRows.end(), piece.outsideRows.begin(), piece.outsideRows.end());
  }
  return {order, std::move(triangles), DeviceRows<float>(concatenated(outside)), copyToDevice(outsideRows)};
}

}  // namespace Pommel
