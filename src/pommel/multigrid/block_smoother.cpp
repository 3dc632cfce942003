#include "pommel/multigrid/block_smoother.hpp"

#include <array>
#include <cmath>

#include "pommel/kernels/row_kernel.hpp"

namespace Pommel {
namespace {

template <int Width>
constexpr int lanesFor = Width == 3 ? 4 : Width;
template <int Width>
using NodeValues = Lanes<lanesFor<Width>>;

/// block·x. For three components the fourth lane takes whatever follows each column, and is never read.
template <int Width>
KOKKOS_FORCEINLINE_FUNCTION NodeValues<Width> blockTimes(const float* block, const double* x) {
  NodeValues<Width> sum = NodeValues<Width>::widen(block).times(x[0]);
  for (int c = 1; c < Width; ++c)
    sum = sum.plus(x[c], NodeValues<Width>::widen(block + std::ptrdiff_t{c} * Width));
  return sum;
}

struct BlockRowKernel {
  const int* starts;
  const int* columns;
  const float* values;

  /// `Step` is the direction of the sweep, in which the row is read too, so that memory streams one way.
  template <int Width, int Step>
  KOKKOS_FORCEINLINE_FUNCTION NodeValues<Width> times(int row, const double* x) const {
    NodeValues<Width> sum{};
    const std::ptrdiff_t end = Step > 0 ? starts[row + 1] : starts[row] - 1;
    for (std::ptrdiff_t k = Step > 0 ? starts[row] : starts[row + 1] - 1; k != end; k += Step) {
      prefetch(values + (k + Step * std::ptrdiff_t{48}) * Width * Width);
      sum = sum.plus(
          1, blockTimes<Width>(values + k * Width * Width, x + std::ptrdiff_t{columns[k]} * lanesFor<Width>));
    }
    return sum;
  }
};

BlockRowKernel kernelOf(const BlockSmoother::BlockRows& rows) {
  return {rows.starts.data(), rows.columns.data(), rows.values.data()};
}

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

  BlockSmoother::BlockRows finish() {
    const std::size_t count = std::size_t{1} * size_ * Width * Width + 1;
    values_(count - 1) = 0;
    arena::shrink(values_.data(), count * sizeof(float));
    arena::shrink(columns_.data(), size_ * sizeof(int));
    return {onDevice(slice(starts_, 0, row_ + 1)), onDevice(slice(columns_, 0, size_)),
            onDevice(HostArray<float>(values_.data(), count, values_.owner()))};
  }

 private:
  HostArray<int> starts_;
  HostArray<int> columns_;
  HostArray<float> values_;
  int size_ = 0;
  int row_ = 0;
};

template <class T>
HostArray<T> hostCopy(const DeviceArray<T>& array) {
  auto result = mirror<HostArray<T>>(array);
  copyValues(result, array);
  return result;
}

}  // namespace

struct BlockSmoother::Kernel {
  int size;
  int chunk;
  const int* rows;
  BlockRowKernel lower;
  BlockRowKernel upper;
  const float* diagonal;
  const float* inverse;
  double unit;
  double* rhs;
  double* work;
  double* x;

  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION NodeValues<Width> gather(const double* v, int node) const {
    const int* own = rows + std::ptrdiff_t{node} * Width;
    const auto at = [&](int c) { return own[c] >= 0 ? v[own[c]] : 0.0; };
    if constexpr (Width == 2) {
      return NodeValues<2>::of(at(0), at(1));
    } else {
      return NodeValues<3>::of(at(0), at(1), at(2), 0.0);
    }
  }
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void scatter(const NodeValues<Width>& values, double* v, int node) const {
    for (int c = 0; c < Width; ++c) {
      if (const int i = rows[std::ptrdiff_t{node} * Width + c]; i >= 0) v[i] = values.lane[c];
    }
  }
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION static NodeValues<Width> blockAt(const float* blocks, int node,
                                                               const NodeValues<Width>& v) {
    double values[lanesFor<Width>];  // NOLINT(modernize-avoid-c-arrays): device code
    v.store(values, 0);
    return blockTimes<Width>(blocks + std::ptrdiff_t{node} * Width * Width, values);
  }
  KOKKOS_FORCEINLINE_FUNCTION int chunkEnd(int piece) const {
    return size - piece * chunk < chunk ? size : (piece + 1) * chunk;
  }

  /// x = work − U·x, from the last node to the first
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void backward(int piece) const {
    for (int i = chunkEnd(piece) - 1; i >= piece * chunk; --i)
      NodeValues<Width>::load(work, i).plus(-1, upper.times<Width, -1>(i, x)).store(x, i);
  }
};

namespace {

using BlockKernel = BlockSmoother::Kernel;

template <int Width>
void sweepFromZero(const BlockKernel& k, const double* b) {
  forEach(
      "block smoother start", (k.size + k.chunk - 1) / k.chunk, KOKKOS_LAMBDA(int piece) {
        for (int i = piece * k.chunk, end = k.chunkEnd(piece); i < end; ++i) {
          const NodeValues<Width> rhs =
              BlockKernel::blockAt<Width>(k.inverse, i, k.gather<Width>(b, i)).times(1 / k.unit);
          rhs.store(k.rhs, i);
          rhs.plus(-1, k.lower.times<Width, 1>(i, k.work)).store(k.work, i);
        }
        k.backward<Width>(piece);
      });
}

/// After a backward pass x + U·x = work, so the residual reads L alone.
template <int Width>
void writeResidual(const BlockKernel& k, double* residual) {
  forEach(
      "block residual", k.size, KOKKOS_LAMBDA(int i) {
        using L = NodeValues<Width>;
        const L scaled =
            L::load(k.rhs, i).plus(-1, L::load(k.work, i)).plus(-1, k.lower.times<Width, 1>(i, k.x));
        k.scatter<Width>(BlockKernel::blockAt<Width>(k.diagonal, i, scaled).times(k.unit), residual, i);
      });
}

template <int Width>
void addCorrection(const BlockKernel& k, const double* correction) {
  forEach(
      "block correction", k.size, KOKKOS_LAMBDA(int i) {
        NodeValues<Width>::load(k.x, i).plus(1, k.gather<Width>(correction, i)).store(k.x, i);
      });
}

template <int Width>
void sweepAgain(const BlockKernel& k, double* result) {
  forEach(
      "block smoother", (k.size + k.chunk - 1) / k.chunk, KOKKOS_LAMBDA(int piece) {
        using L = NodeValues<Width>;
        for (int i = piece * k.chunk, end = k.chunkEnd(piece); i < end; ++i) {
          const L rest = L::load(k.rhs, i).plus(-1, k.lower.times<Width, 1>(i, k.x));
          rest.store(k.work, i);
          rest.plus(-1, k.upper.times<Width, 1>(i, k.x)).store(k.x, i);
        }
        k.backward<Width>(piece);
        for (int i = piece * k.chunk, end = k.chunkEnd(piece); i < end; ++i)
          k.scatter<Width>(L::load(k.x, i), result, i);
      });
}

/// rhs = original − outside·x on the listed nodes. The first call of a cycle saves the original.
template <int Width>
void updateBoundary(const BlockKernel& k, const BlockRowKernel& outside, const DeviceArray<int>& list,
                    double* original, bool first, const double* ghosts) {
  const int* nodes = list.data();
  forEach(
      "block smoother boundary", static_cast<int>(list.extent(0)), KOKKOS_LAMBDA(int r) {
        using L = NodeValues<Width>;
        if (first) L::load(k.rhs, nodes[r]).store(original, r);
        L rhs = L::load(original, r);
        for (std::ptrdiff_t at = outside.starts[r]; at < outside.starts[r + 1]; ++at) {
          const std::ptrdiff_t j = outside.columns[at];
          rhs = rhs.plus(-1, blockTimes<Width>(outside.values + at * Width * Width,
                                               j < k.size ? k.x + j * lanesFor<Width>
                                                          : ghosts + (j - k.size) * lanesFor<Width>));
        }
        rhs.store(k.rhs, nodes[r]);
      });
}

/// y = factor·b on the listed rows, where no factors stand for zeros.
void setRows(const DeviceArray<int>& list, const double* factors, const double* b, double* y) {
  const int* rows = list.data();
  forEach(
      "lone rows", static_cast<int>(list.extent(0)),
      KOKKOS_LAMBDA(int r) { y[rows[r]] = factors != nullptr ? factors[r] * b[rows[r]] : 0; });
}

}  // namespace

template <int Width>
void BlockSmoother::build(const Matrix& a, const Nodes& nodes) {
  const int n = layout_.size();
  // A block holds at least one entry, and pages that are never written cost nothing.
  const std::size_t most = a.entries().entryCount();
  BlockWriter<Width> lower(n, most);
  BlockWriter<Width> upper(n, most);
  BlockWriter<Width> outside(n, most);
  std::vector<int> outsideNodes;
  Buffer<float> diagonals;
  Buffer<float> inverses;
  // One node's blocks, 16 values apart, with its own first. Links to lone rows go to a block that nobody
  // reads.
  std::vector<double> blocks;
  std::vector<int> columns;
  Buffer<int> places(nodes.extendedCount() + 1, -1);
  int* place = places.data() + 1;
  for (int node = 0; node < n; ++node) {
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
        blocks[std::size_t{5} * c] = unit_;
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
      diagonals.push_back(static_cast<float>(diagonal[k] / unit_));
      inverses.push_back(static_cast<float>(inverse[k] * unit_));
    }
    const int begin = node / chunk_ * chunk_;
    const int end = std::min(begin + chunk_, n);
    for (int at = 2; at < count; ++at) {
      const int j = columns[at];
      (j < begin || j >= end ? outside : (j < node ? lower : upper))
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
  lower_ = lower.finish();
  upper_ = upper.finish();
  outside_ = outside.finish();
  outsideNodes_ = copyToDevice(outsideNodes);
  diagonals.push_back(0);
  inverses.push_back(0);
  diagonal_ = copyToDevice(diagonals);
  inverse_ = copyToDevice(inverses);
}

BlockSmoother::BlockSmoother(const Matrix& a, const Nodes& nodes)
    : width_(nodes.width),
      layout_(nodes.layout),
      halo_(nodes.layout, nodes.ghosts),
      chunk_(deviceIsHost ? layout_.size() / threadCount() + 1 : 1),
      rows_(copyToDevice(nodes.rows)) {
  Buffer<int> lone;
  Values loneDiagonal;
  for (int i = 0; i < a.rows().size(); ++i) {
    const double own = a.diagonal()[i];
    if (nodes.slots[i] >= 0 && own > 0) unit_ = own;
    if (nodes.slots[i] >= 0) continue;
    lone.push_back(i);
    loneDiagonal.push_back(own != 0 ? own : 1);
  }
  loneRows_ = copyToDevice(lone);
  loneInverse_ = copyToDevice(reciprocals(std::move(loneDiagonal)));
  width_ == 2 ? build<2>(a, nodes) : build<3>(a, nodes);
  const std::size_t lanes = width_ == 2 ? lanesFor<2> : lanesFor<3>;
  for (Vector* vector : {&rhs_, &work_, &x_}) *vector = allocate<Vector>(lanes * layout_.size());
  outsideRhs_ = allocate<Vector>(lanes * outsideNodes_.extent(0));
}

MatrixPtr BlockSmoother::nodeGraph() const {
  RowWriter writer(layout_.size(), lower_.columns.extent(0) + upper_.columns.extent(0) +
                                       outside_.columns.extent(0) + layout_.size());
  const auto appender = [&](const BlockRows& rows) {
    return [&, starts = hostCopy(rows.starts), columns = hostCopy(rows.columns),
            values = hostCopy(rows.values)](int row) {
      for (std::ptrdiff_t k = starts(row); k < starts(row + 1); ++k) {
        double trace = 0;
        for (int c = 0; c < width_; ++c) trace += values((k * width_ + c) * width_ + c);
        writer.push(columns(k), trace / width_);
      }
    };
  };
  const auto appendLower = appender(lower_);
  const auto appendUpper = appender(upper_);
  const auto appendOutside = appender(outside_);
  const HostArray<int> boundary = hostCopy(outsideNodes_);
  for (int node = 0, next = 0; node < layout_.size(); ++node) {
    appendLower(node);
    writer.push(node, 1);
    appendUpper(node);
    if (next < static_cast<int>(boundary.extent(0)) && boundary(next) == node) appendOutside(next++);
    writer.endRow();
  }
  return make<Matrix>(layout_, layout_, writer.finish(), halo_.ghosts());
}

BlockSmoother::Kernel BlockSmoother::kernel() const {
  return {layout_.size(),  chunk_, rows_.data(), kernelOf(lower_), kernelOf(upper_), diagonal_.data(),
          inverse_.data(), unit_,  rhs_.data(),  work_.data(),     x_.data()};
}

void BlockSmoother::subtractOutside(bool first) {
  const double* ghosts = halo_.fetch(x_.data(), width_ == 2 ? lanesFor<2> : lanesFor<3>);
  (width_ == 2 ? updateBoundary<2> : updateBoundary<3>)(kernel(), kernelOf(outside_), outsideNodes_,
                                                        outsideRhs_.data(), first, ghosts);
}

void BlockSmoother::start(const ConstVector& b, const Vector& residual) {
  (width_ == 2 ? sweepFromZero<2> : sweepFromZero<3>)(kernel(), b.data());
  subtractOutside(true);
  (width_ == 2 ? writeResidual<2> : writeResidual<3>)(kernel(), residual.data());
  setRows(loneRows_, nullptr, nullptr, residual.data());
}

void BlockSmoother::finish(const ConstVector& b, const ConstVector& correction, const Vector& x) {
  (width_ == 2 ? addCorrection<2> : addCorrection<3>)(kernel(), correction.data());
  subtractOutside(false);
  (width_ == 2 ? sweepAgain<2> : sweepAgain<3>)(kernel(), x.data());
  setRows(loneRows_, loneInverse_.data(), b.data(), x.data());
}

}  // namespace Pommel
