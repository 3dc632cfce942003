// The products of a matrix with vectors.
#include "pommel/base/work.hpp"
#include "pommel/kernels/row_kernel.hpp"
#include "pommel/sparse/matrix.hpp"

namespace Pommel {
namespace {

/// The operands of y = alpha·A·x + beta·z, where z is null for beta = 0.
struct Product {
  RowKernel<double> rows;
  RowKernel<double> table;
  const int* stencil;
  const int* base;
  const std::uint16_t* order;
  int owned;
  const double* ghosts;
  double alpha;
  const double* x;
  double beta;
  const double* z;
  double* y;

  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION void store(const Lanes<Width>& sum, std::ptrdiff_t at) const {
    const Lanes<Width> scaled = sum.times(alpha);
    (z != nullptr ? scaled.plus(beta, Lanes<Width>::load(z + at, 0)) : scaled).store(y + at, 0);
  }
};

/// Each kind is a function of its own, so that its operands fit in the registers.
template <int Width, bool Long, Segment::Kind kind>
KOKKOS_FUNCTION __attribute__((noinline)) void multiplyRows(const Product& operands, int begin, int end) {
  const Product in = operands;  // A local, which stores to y cannot alias.
  for (int i = begin; i < end; ++i) {
    const std::ptrdiff_t at = std::ptrdiff_t{i} * Width;
    if constexpr (kind == Segment::Boundary) {
      in.store(in.rows.times<Width>(i, in.x, in.owned, in.ghosts), at);
    } else if constexpr (kind == Segment::Stencils) {
      in.store(in.table.times<Width, Long>(in.stencil[i], in.x + std::ptrdiff_t{in.base[i]} * Width), at);
    } else {
      in.store(in.rows.times<Width, Long>(i, in.x), at);
    }
  }
}

template <int Width, bool Long>
KOKKOS_FUNCTION __attribute__((noinline)) void multiplySorted(const Product& operands, int begin, int end) {
  const Product in = operands;
  // No hardware prefetcher follows this order, so each row fetches its share of the next segment.
  const std::ptrdiff_t step = (in.rows.starts[end] - in.rows.starts[begin]) / (end - begin) + 1;
  std::ptrdiff_t ahead = in.rows.starts[end];
  for (int k = begin; k < end; ++k, ahead += step) {
    for (std::ptrdiff_t at = 0; at < step; at += 8) prefetch(in.rows.values + ahead + at);
    for (std::ptrdiff_t at = 0; at < step; at += 16) prefetch(in.rows.columns + ahead + at);
    const int i = begin + in.order[k];
    in.store(in.rows.times<Width, Long>(i, in.x), std::ptrdiff_t{i} * Width);
  }
}

/// Sixteen values at a time. Returns the first row that is left.
template <int Width>
KOKKOS_FUNCTION __attribute__((noinline)) int multiplyRun(const Product& operands, int begin, int end) {
  using Four = Lanes<4>;
  constexpr int step = 16 / Width;
  const Product in = operands;
  const int first = in.table.starts[in.stencil[begin]];
  const int last = in.table.starts[in.stencil[begin] + 1];
  const double* x = in.x + std::ptrdiff_t{in.base[begin]} * Width;
  for (; begin + step <= end; begin += step, x += 16) {
    Four a{}, b{}, c{}, d{};
    for (std::ptrdiff_t k = first; k < last; ++k) {
      const double* source = x + std::ptrdiff_t{in.table.columns[k]} * Width;
      const double value = in.table.values[k];
      a = a.plus(value, Four::load(source, 0));
      b = b.plus(value, Four::load(source, 1));
      c = c.plus(value, Four::load(source, 2));
      d = d.plus(value, Four::load(source, 3));
    }
    const std::ptrdiff_t at = std::ptrdiff_t{begin} * Width;
    in.store(a, at);
    in.store(b, at + 4);
    in.store(c, at + 8);
    in.store(d, at + 12);
  }
  return begin;
}

template <int Width, bool Long>
void multiplySegments(const Product& product, const DeviceArray<Segment>& list) {
  const Segment* segments = list.data();
  forEachBlock(
      "sparse product", static_cast<int>(list.extent(0)), KOKKOS_LAMBDA(int s) {
        const auto [kind, begin, end] = segments[s];
        if (kind == Segment::Plain) return multiplyRows<Width, Long, Segment::Plain>(product, begin, end);
        if (kind == Segment::Sorted) return multiplySorted<Width, Long>(product, begin, end);
        if (kind == Segment::Boundary)
          return multiplyRows<Width, false, Segment::Boundary>(product, begin, end);
        const int rest = kind == Segment::Run ? multiplyRun<Width>(product, begin, end) : begin;
        multiplyRows<Width, Long, Segment::Stencils>(product, rest, end);
      });
}

}  // namespace

void Matrix::multiplyLanes(int lanes, double alpha, const double* x, double beta, const double* z,
                           double* y) const {
  // The search for stencils costs a few products, so it waits until the matrix has been used more than that.
  constexpr int patience = 3;
  if (productCount_ == 0 || productCount_ == patience)
    plan_ = planProduct(entries_, pattern_->readsGhosts(), productCount_ > 0);
  productCount_ += productCount_ <= patience ? 1 : 0;
  noteWork(entries_.entryCount() + 2 * workPerVectorEntry * lanes * rows().size());
  const Product product{kernelOf(onDevice_),
                        kernelOf(plan_.table),
                        plan_.stencil.data(),
                        plan_.base.data(),
                        plan_.order.data(),
                        columns().size(),
                        halo().fetch(x, lanes),
                        alpha,
                        x,
                        beta,
                        beta != 0 ? z : nullptr,
                        y};
  withLanes(lanes, [&](auto width) {
    (onDevice_.hasLongRows ? multiplySegments<width(), true>
                           : multiplySegments<width(), false>)(product, plan_.segments);
  });
}

void Matrix::multiplyAdd(double alpha, const ConstVector& x, double beta, const ConstVector& z,
                         const Vector& y) const {
  // Short rows gain less from the repetition than interleaving the vectors costs, unless their ends are
  // mispredicted.
  const bool longRows =
      globalEntryCount() >
      Count{repetition_ && repetition_->strides.isIrregular() ? 3 : 8} * rows().globalSize();
  if (repetition_ && !repetition_->scalar.is_null() && repetition_->exact && longRows) {
    const Strides& strides = repetition_->strides;
    repetition_->scalar->multiplyComponents(strides, alpha, x.data(), beta, z.data(), y.data());
    return applyLoneRows(strides, repetition_->loneDiagonal.data(), alpha, x.data(), beta, z.data(),
                         y.data());
  }
  multiplyLanes(1, alpha, x.data(), beta, z.data(), y.data());
}

void Matrix::addListedRows(const DeviceArray<int>& list, const double* weights, const ConstVector& x,
                           double* y) const {
  const auto count = static_cast<int>(list.extent(0));
  noteWork(static_cast<double>(entries_.entryCount()) * count / (rows().size() + 1));
  const RowKernel<double> kernel = kernelOf(onDevice_);
  const int* row = list.data();
  const int owned = columns().size();
  const double* in = x.data();
  const double* ghosts = halo().fetch(in);
  forEach(
      "listed rows", count,
      KOKKOS_LAMBDA(int r) { y[r] += weights[r] * kernel.times<1>(row[r], in, owned, ghosts).lane[0]; });
}

void Matrix::multiplyComponents(const Strides& strides, double alpha, const double* x, double beta,
                                const double* z, double* y) const {
  const int nodes = rows().size();
  const std::size_t size = std::size_t{1} * nodes * strides.lanes();
  if (lanesIn_.extent(0) != size) {
    lanesIn_ = allocate<Vector>(size);
    lanesOut_ = allocate<Vector>(size);
  }
  interleave(strides, nodes, x, lanesIn_.data());
  multiplyLanes(strides.lanes(), alpha, lanesIn_.data(), 0, nullptr, lanesOut_.data());
  deinterleave(strides, nodes, lanesOut_.data(), beta, z, y);
}

}  // namespace Pommel
