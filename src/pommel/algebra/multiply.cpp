// The products of a matrix with vectors.
#include "pommel/algebra/matrix.hpp"
#include "pommel/algebra/row_kernel.hpp"

namespace Pommel {
namespace {

/// The operands of y = alpha·A·x + beta·z.
struct ProductArguments {
  double alpha;
  const double* x;
  double beta;
  const double* z;
  double* y;
  int owned;
  const double* ghosts;
  /// Null, or for each row whether it has a ghost column.
  const char* readsGhosts;
};

template <int Width, bool Long>
void runProduct(const DeviceRows<double>& matrix, const ProductArguments& operands) {
  const RowKernel<double> rows = kernelOf(matrix);
  constexpr int chunk = deviceIsHost ? 2048 : 1;
  const int n = matrix.count();
  forEach(
      "sparse product", (n + chunk - 1) / chunk, KOKKOS_LAMBDA(int piece) {
        // Local copies, which stores to y cannot alias.
        const RowKernel<double> a = rows;
        const ProductArguments in = operands;
        const int adds = static_cast<int>(in.beta != 0);
        const int end = n - piece * chunk < chunk ? n : (piece + 1) * chunk;
        for (int i = piece * chunk; i < end; ++i) {
          const bool boundary = in.readsGhosts != nullptr && in.readsGhosts[i] != 0;
          Lanes<Width> sum = boundary ? a.template times<Width>(i, in.x, in.owned, in.ghosts)
                                      : a.template times<Width, Long>(i, in.x);
          sum = sum.times(in.alpha);
          if (adds != 0) sum = sum.plus(in.beta, Lanes<Width>::load(in.z, i));
          sum.store(in.y, i);
        }
      });
}

}  // namespace

void Matrix::multiplyLanes(int lanes, double alpha, const double* x, double beta, const double* z,
                           double* y) const {
  const ProductArguments operands{
      alpha, x, beta, z, y, columns().size(), halo_->fetch(x, lanes), readsGhosts_.data()};
  withLanes(lanes, [&](auto width) {
    onDevice_.hasLongRows ? runProduct<width(), true>(onDevice_, operands)
                          : runProduct<width(), false>(onDevice_, operands);
  });
}

void Matrix::multiplyAdd(double alpha, const ConstVector& x, double beta, const ConstVector& z,
                         const Vector& y) const {
  // Short rows gain less from the repetition than interleaving the vectors costs.
  const bool longRows = globalEntryCount_ > 8 * rows().globalSize();
  if (repetition_ && !repetition_->scalar.is_null() && repetition_->exact && longRows) {
    return repetition_->scalar->multiplyComponents(repetition_->strides, alpha, x.data(), beta, z.data(),
                                                   y.data());
  }
  multiplyLanes(1, alpha, x.data(), beta, z.data(), y.data());
}

void Matrix::multiplyComponents(const Strides& strides, double alpha, const double* x, double beta,
                                const double* z, double* y) const {
  const int nodes = rows().size();
  const std::size_t size = std::size_t{1} * nodes * strides.lanes();
  if (lanesIn_.extent(0) != size) {
    lanesIn_ = allocate<Vector>(size);
    lanesOut_ = allocate<Vector>(size);
  }
  interleave(strides, nodes, x, nullptr, lanesIn_.data());
  multiplyLanes(strides.lanes(), alpha, lanesIn_.data(), 0, nullptr, lanesOut_.data());
  deinterleave(strides, nodes, lanesOut_.data(), beta, z, y);
}

}  // namespace Pommel
