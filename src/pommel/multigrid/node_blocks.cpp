#include "pommel/multigrid/node_blocks.hpp"

#include <array>
#include <cmath>

#include "pommel/kernels/row_kernel.hpp"

namespace Pommel {
namespace {

/// Column after column.
template <int Width>
using Square = std::array<double, std::size_t{Width} * Width>;

/// By Gauss–Jordan elimination. A block that is not positive gives the inverse of its diagonal's size.
template <int Width>
Square<Width> inverted(const Square<Width>& block) {
  Square<Width> m = block;
  for (int p = 0; p < Width; ++p) {
    const double pivot = std::exchange(m[p * Width + p], 1);
    if (!(pivot > 0)) {
      m = {};
      for (int c = 0; c < Width; ++c)
        m[c * Width + c] = block[c * Width + c] != 0 ? 1 / std::abs(block[c * Width + c]) : 1;
      return m;
    }
    for (int c = 0; c < Width; ++c) m[c * Width + p] /= pivot;
    for (int r = 0; r < Width; ++r) {
      if (r == p) continue;
      const double factor = std::exchange(m[p * Width + r], 0);
      for (int c = 0; c < Width; ++c) m[c * Width + r] -= factor * m[c * Width + p];
    }
  }
  return m;
}

template <int Width>
class BlockWriter {
 public:
  BlockWriter(int nodes, std::size_t mostBlocks)
      : starts_(allocate<HostArray<int>>(nodes + 1)),
        columns_(allocate<HostArray<int>>(mostBlocks)),
        values_(allocate<HostArray<float>>(mostBlocks * Width * Width + 1)) {
    starts_(0) = 0;
  }

  /// Appends left·block, where the columns of both have room for four values.
  void push(int column, const double* left, const double* block) {
    using L = Lanes<4>;
    columns_(size_) = column;
    float* out = values_.data() + std::ptrdiff_t{size_++} * Width * Width;
    for (int c = 0; c < Width; ++c) {
      L sum = L::load(left, 0).times(block[std::ptrdiff_t{4} * c]);
      for (int k = 1; k < Width; ++k) sum = sum.plus(block[4 * c + k], L::load(left, k));
      for (int r = 0; r < Width; ++r) out[c * Width + r] = static_cast<float>(sum.lane[r]);
    }
  }
  bool hasOpenRow() const { return size_ > starts_(row_); }
  void endRow() { starts_(++row_) = size_; }

  /// With `spare` zeros after the values.
  BasicRows<float> finish(int spare) {
    const std::size_t count = std::size_t{1} * size_ * Width * Width;
    values_(count) = 0;
    return {truncated(starts_, row_ + 1), truncated(columns_, size_), truncated(values_, count + spare)};
  }

 private:
  HostArray<int> starts_;
  HostArray<int> columns_;
  HostArray<float> values_;
  int size_ = 0;
  int row_ = 0;
};

struct PieceOfBlocks {
  BasicRows<float> lower;
  BasicRows<float> upper;
  BasicRows<float> outside;
  std::vector<int> outsideNodes;
};

/// The diagonal blocks and their inverses go to their places in the two arrays.
template <int Width>
PieceOfBlocks blocksOf(const Matrix& a, const Nodes& nodes, const SweepOrder& order, const Piece piece,
                       double unit, const HostArray<float>& diagonals, const HostArray<float>& inverses) {
  // A block holds at least one entry, and pages that are never written cost nothing.
  std::size_t most = 0;
  for (std::size_t k = std::size_t{Width} * piece.begin; k < std::size_t{Width} * piece.end; ++k)
    most += nodes.rows[k] >= 0 ? a.entries().length(nodes.rows[k]) : 0;
  BlockWriter<Width> lower(piece.size(), most);
  BlockWriter<Width> upper(piece.size(), most);
  BlockWriter<Width> outside(piece.size(), most);
  std::vector<int> outsideNodes;
  // One node's blocks, 16 values apart, with its own first. Links to lone rows go to a block that nobody
  // reads.
  std::vector<double> blocks;
  std::vector<int> columns;
  Buffer<int> places(nodes.extendedCount() + 1, -1);
  int* place = places.data() + 1;
  for (int node = piece.begin; node < piece.end; ++node) {
    std::size_t length = 2;
    for (int c = 0; c < Width; ++c)
      length += nodes.row(node, c) >= 0 ? a.entries().length(nodes.row(node, c)) : 0;
    if (columns.size() < length) {
      columns.resize(length);
      blocks.resize(16 * length);
    }
    int count = 0;
    for (const int known : {node, -1}) columns[place[known] = count++] = known;
    for (int c = 0; c < Width; ++c) {
      if (nodes.row(node, c) < 0) {
        blocks[std::size_t{5} * c] = unit;
        continue;
      }
      a.entries().visit(nodes.row(node, c), [&](int j, double value) {
        const int slot = nodes.slots[j];
        // Without a branch, which would be mispredicted in the node's first row.
        const bool fresh = place[slot >> 2] < 0;
        const int at = place[slot >> 2] = fresh ? count : place[slot >> 2];
        columns[at] = slot >> 2;
        count += fresh ? 1 : 0;
        blocks[16 * at + 4 * (slot & 3) + c] = value;
      });
    }
    Square<Width> diagonal;
    for (int k = 0; k < Width * Width; ++k) diagonal[k] = blocks[4 * (k / Width) + k % Width];
    const Square<Width> inverse = inverted<Width>(diagonal);
    std::array<double, 16> padded{};
    for (int k = 0; k < Width * Width; ++k) {
      padded[4 * (k / Width) + k % Width] = inverse[k];
      diagonals(std::size_t{Width} * Width * node + k) = static_cast<float>(diagonal[k] / unit);
      inverses(std::size_t{Width} * Width * node + k) = static_cast<float>(inverse[k] * unit);
    }
    for (int at = 2; at < count; ++at) {
      const int j = columns[at];
      const SweepOrder::Side side = order.sideOf(j, node, piece);
      (side == SweepOrder::Side::Outside ? outside : (side == SweepOrder::Side::Before ? lower : upper))
          .push(j, padded.data(), &blocks[std::size_t{16} * at]);
    }
    for (int at = 0; at < count; ++at) place[columns[at]] = -1;
    std::fill_n(blocks.begin(), 16 * count, 0);
    lower.endRow();
    upper.endRow();
    if (!outside.hasOpenRow()) continue;
    outside.endRow();
    outsideNodes.push_back(node);
  }
  const int spare = piece.index + 1 == order.pieces().count() ? 1 : 0;
  return {lower.finish(spare), upper.finish(spare), outside.finish(spare), std::move(outsideNodes)};
}

}  // namespace

NodeBlocks nodeBlocks(const Matrix& a, const Nodes& nodes, const SweepOrder& order, double unit) {
  const std::size_t count = std::size_t{1} * nodes.layout.size() * nodes.width * nodes.width;
  const auto diagonals = allocate<HostArray<float>>(count + 1);
  const auto inverses = allocate<HostArray<float>>(count + 1);
  diagonals(count) = inverses(count) = 0;
  std::vector<PieceOfBlocks> pieces = order.pieces().collect([&](const Piece& piece) {
    return (nodes.width == 2 ? blocksOf<2> : blocksOf<3>)(a, nodes, order, piece, unit, diagonals, inverses);
  });
  const auto whole = [&](BasicRows<float> PieceOfBlocks::*member) {
    std::vector<BasicRows<float>> parts;
    parts.reserve(pieces.size());
    for (PieceOfBlocks& piece : pieces) parts.push_back(std::exchange(piece.*member, {}));
    return BlockRows(concatenated(parts));
  };
  std::vector<int> outsideNodes;
  for (const PieceOfBlocks& piece : pieces)
    outsideNodes.insert(outsideNodes.end(), piece.outsideNodes.begin(), piece.outsideNodes.end());
  return {whole(&PieceOfBlocks::lower), whole(&PieceOfBlocks::upper), whole(&PieceOfBlocks::outside),
          copyToDevice(outsideNodes),   onDevice(diagonals),          onDevice(inverses)};
}

}  // namespace Pommel
