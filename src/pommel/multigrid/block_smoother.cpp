#include "pommel/multigrid/block_smoother.hpp"

#include "pommel/base/work.hpp"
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

BlockRowKernel blockKernelOf(const BlockRows& rows) {
  return {rows.starts.data(), rows.columns.data(), rows.values.data()};
}

template <class T>
HostArray<T> hostCopy(const DeviceArray<T>& array) {
  auto result = mirror<HostArray<T>>(array);
  copyValues(result, array);
  return result;
}

}  // namespace

struct BlockSmoother::Kernel {
  int size;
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
};

namespace {

using BlockKernel = BlockSmoother::Kernel;

/// x = work − U·x
template <int Width>
void sweepBack(const BlockKernel& k, const SweepOrder& order, double* result) {
  order.sweep<-1>(
      "block smoother back", KOKKOS_LAMBDA(int i) {
        const NodeValues<Width> x =
            NodeValues<Width>::load(k.work, i).plus(-1, k.upper.times<Width, -1>(i, k.x));
        x.store(k.x, i);
        k.scatter<Width>(x, result, i);
      });
}

template <int Width>
void sweepFromZero(const BlockKernel& k, const SweepOrder& order, const double* b, double* result) {
  order.sweep<1>(
      "block smoother start", KOKKOS_LAMBDA(int i) {
        const NodeValues<Width> rhs =
            BlockKernel::blockAt<Width>(k.inverse, i, k.gather<Width>(b, i)).times(1 / k.unit);
        rhs.store(k.rhs, i);
        rhs.plus(-1, k.lower.times<Width, 1>(i, k.work)).store(k.work, i);
      });
  sweepBack<Width>(k, order, result);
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
void takeSolution(const BlockKernel& k, const double* x) {
  forEach(
      "block solution", k.size, KOKKOS_LAMBDA(int i) { k.gather<Width>(x, i).store(k.x, i); });
}

template <int Width>
void sweepAgain(const BlockKernel& k, const SweepOrder& order, double* result) {
  order.sweep<1>(
      "block smoother", KOKKOS_LAMBDA(int i) {
        const NodeValues<Width> rest =
            NodeValues<Width>::load(k.rhs, i).plus(-1, k.lower.times<Width, 1>(i, k.x));
        rest.store(k.work, i);
        rest.plus(-1, k.upper.times<Width, 1>(i, k.x)).store(k.x, i);
      });
  sweepBack<Width>(k, order, result);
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

SweepOrder colouredOrder(const Matrix& a, const Nodes& nodes) {
  return {nodes.layout.size(), [&](int node, const auto& visit) {
            for (int c = 0; c < nodes.width; ++c) {
              if (nodes.row(node, c) >= 0)
                a.entries().visit(nodes.row(node, c), [&](int j, double) { visit(nodes.slots[j] >> 2); });
            }
          }};
}

/// y = factor·b on the listed rows, where no factors stand for zeros.
void setRows(const DeviceArray<int>& list, const double* factors, const double* b, double* y) {
  const int* rows = list.data();
  forEach(
      "lone rows", static_cast<int>(list.extent(0)),
      KOKKOS_LAMBDA(int r) { y[rows[r]] = factors != nullptr ? factors[r] * b[rows[r]] : 0; });
}

}  // namespace

BlockSmoother::BlockSmoother(const Matrix& a, const Nodes& nodes, bool coloured)
    : width_(nodes.width),
      layout_(nodes.layout),
      halo_(nodes.layout, nodes.ghosts),
      order_(coloured ? colouredOrder(a, nodes) : SweepOrder(layout_.size())),
      rows_(copyToDevice(nodes.rows)),
      residual_(makeVector(a.rows())) {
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
  blocks_ = nodeBlocks(a, nodes, order_, unit_);
  const std::size_t lanes = width_ == 2 ? lanesFor<2> : lanesFor<3>;
  for (Vector* vector : {&rhs_, &work_, &x_}) *vector = allocate<Vector>(lanes * layout_.size());
  outsideRhs_ = allocate<Vector>(lanes * blocks_.outsideNodes.extent(0));
}

MatrixPtr BlockSmoother::nodeGraph() const {
  RowWriter writer(layout_.size(), blocks_.lower.columns.extent(0) + blocks_.upper.columns.extent(0) +
                                       blocks_.outside.columns.extent(0) + layout_.size());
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
  const auto appendLower = appender(blocks_.lower);
  const auto appendUpper = appender(blocks_.upper);
  const auto appendOutside = appender(blocks_.outside);
  const HostArray<int> boundary = hostCopy(blocks_.outsideNodes);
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
  return {layout_.size(),
          rows_.data(),
          blockKernelOf(blocks_.lower),
          blockKernelOf(blocks_.upper),
          blocks_.diagonal.data(),
          blocks_.inverse.data(),
          unit_,
          rhs_.data(),
          work_.data(),
          x_.data()};
}

void BlockSmoother::subtractOutside(bool first) {
  const double* ghosts = halo_.fetch(x_.data(), width_ == 2 ? lanesFor<2> : lanesFor<3>);
  (width_ == 2 ? updateBoundary<2> : updateBoundary<3>)(kernel(), blockKernelOf(blocks_.outside),
                                                        blocks_.outsideNodes, outsideRhs_.data(), first,
                                                        ghosts);
}

void BlockSmoother::noteTriangles(int count) const {
  // Single precision and a shared index leave a third of an entry's bytes.
  noteWork(count *
           (0.4 * static_cast<double>(blocks_.lower.values.extent(0)) + 2 * workPerVectorEntry * length(x_)));
}

void BlockSmoother::start(const ConstVector& b, const Vector& x) {
  solution_ = x;
  noteTriangles(2);
  (width_ == 2 ? sweepFromZero<2> : sweepFromZero<3>)(kernel(), order_, b.data(), x.data());
  setRows(loneRows_, loneInverse_.data(), b.data(), x.data());
  subtractOutside(true);
  outsideIsCurrent_ = true;
}

const Vector& BlockSmoother::residual() {
  if (!std::exchange(outsideIsCurrent_, false)) subtractOutside(false);
  noteTriangles(1);
  (width_ == 2 ? writeResidual<2> : writeResidual<3>)(kernel(), residual_.data());
  setRows(loneRows_, nullptr, nullptr, residual_.data());
  return residual_;
}

void BlockSmoother::sweep() {
  noteTriangles(3);
  (width_ == 2 ? takeSolution<2> : takeSolution<3>)(kernel(), solution_.data());
  subtractOutside(false);
  (width_ == 2 ? sweepAgain<2> : sweepAgain<3>)(kernel(), order_, solution_.data());
  outsideIsCurrent_ = false;
}

}  // namespace Pommel
