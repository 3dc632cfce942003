#include "pommel/multigrid/smoother.hpp"

#include <cmath>

#include "pommel/algebra/row_kernel.hpp"

namespace Pommel {

struct Smoother::Kernel {
  int size;
  int chunk;
  RowKernel<float> lower;
  RowKernel<float> upper;
  const float* previous;
  const float* next;
  const double* diagonal;
  const double* inversePivots;
  double* rhs;
  double* work;
  double* x;

  KOKKOS_INLINE_FUNCTION int end(int begin) const { return size - begin < chunk ? size : begin + chunk; }
};

namespace {

using Kernel = Smoother::Kernel;
enum class Pass { FirstForward, Forward, Backward, Residual };

/// With everything scaled by E⁻¹, a forward pass leaves work = x + U·x_old, and the backward pass solves
/// x = work − U·x. So U·x = work − x is known afterwards, and the residual reads L alone.
template <Pass pass, int Width, bool Long>
KOKKOS_INLINE_FUNCTION void runRows(const Kernel k, int begin) {  // By value: stores cannot alias a local.
  using L = Lanes<Width>;
  const int end = k.end(begin);
  L last{};
  if constexpr (pass == Pass::Backward) {
    for (int i = end - 1; i >= begin; --i) {
      last = L::load(k.work, i).plus(-1, k.upper.times<Width, Long>(i, k.x)).plus(-k.next[i], last);
      last.store(k.x, i);
    }
    return;
  }
  for (int i = begin; i < end; ++i) {
    const L b = L::load(k.rhs, i);
    if constexpr (pass == Pass::FirstForward) {
      last = b.plus(-1, k.lower.times<Width, Long>(i, k.work)).plus(-k.previous[i], last);
      last.store(k.work, i);
    } else {
      const L own = L::load(k.x, i);
      const L rest = b.plus(1 - k.diagonal[i], own).plus(-1, k.lower.times<Width, Long>(i, k.x));
      if constexpr (pass == Pass::Forward) {
        const L above =
            k.upper.times<Width, Long>(i, k.x).plus(k.next[i], L::load(k.x, i + 1 < end ? i + 1 : i));
        last = rest.plus(-1, above).plus(-k.previous[i], last);
        last.store(k.x, i);
        last.plus(1, above).store(k.work, i);
      } else {
        rest.plus(-1, L::load(k.work, i))
            .plus(-k.previous[i], last)
            .times(1 / k.inversePivots[i])
            .store(k.work, i);
        last = own;
      }
    }
  }
}

template <Pass pass, int Width, bool Long>
void runChunks(const Kernel& k) {
  forEach(
      "smoother", (k.size + k.chunk - 1) / k.chunk,
      KOKKOS_LAMBDA(int piece) { runRows<pass, Width, Long>(k, piece * k.chunk); });
}

template <Pass pass>
void run(const Kernel& k, int lanes, bool longRows) {
  withLanes(lanes, [&](auto width) {
    longRows ? runChunks<pass, width(), true>(k) : runChunks<pass, width(), false>(k);
  });
}

template <int Width>
void copyRows(const DeviceArray<int>& rows, const double* from, double* to) {
  const int* row = rows.data();
  forEach(
      "smoother boundary rows", static_cast<int>(rows.extent(0)),
      KOKKOS_LAMBDA(int r) { Lanes<Width>::load(from, row[r]).store(to, r); });
}

template <int Width>
void subtractRows(const Kernel& k, const DeviceArray<int>& rows, const RowKernel<float>& entries,
                  const double* original, const double* ghosts) {
  const int* row = rows.data();
  forEach(
      "smoother boundary", static_cast<int>(rows.extent(0)), KOKKOS_LAMBDA(int r) {
        Lanes<Width>::load(original, r)
            .plus(-1, entries.times<Width>(r, k.x, k.size, ghosts))
            .store(k.rhs, row[r]);
      });
}

int rowsPerThread(int size) { return deviceIsHost ? size / Execution().concurrency() + 1 : 1; }

}  // namespace

Smoother::Smoother(const Matrix& a, const MatrixPtr& transpose, int lanes)
    : size_(a.rows().size()), lanes_(lanes), chunk_(rowsPerThread(size_)), halo_(a.sharedHalo()) {
  const Rows& rows = a.entries();
  const auto previous = allocate<HostArray<float>>(size_);
  const auto next = allocate<HostArray<float>>(size_);
  const auto diagonal = allocate<HostArray<double>>(size_);
  const auto inversePivots = allocate<HostArray<double>>(size_);
  BasicRowWriter<float> lower(size_, rows.entryCount());
  BasicRowWriter<float> upper(size_, rows.entryCount());
  BasicRowWriter<float> outside(size_, rows.entryCount());
  std::vector<int> outsideRows;
  Values eliminated(size_);
  Values column(transpose.is_null() ? 0 : transpose->halo().extendedSize());
  // With E > ⅔·diag(A) the smoother converges for every positive definite A.
  constexpr double leastShare = 0.7;

  for (int i = 0; i < size_; ++i) {
    const int begin = i - i % chunk_;
    const int end = std::min(begin + chunk_, size_);
    double own = 0;
    double rowSum = 0;
    double rowSize = 0;
    double outsideSize = 0;
    rows.visit(i, [&](int j, double value) {
      own += j == i ? value : 0;
      rowSum += value;
      rowSize += std::abs(value);
      outsideSize += j < begin || j >= end ? std::abs(value) : 0;
    });

    double pivot = own > 0 ? std::max(own - eliminated[i], leastShare * own) : std::max(rowSize, 0.0);
    if (outsideSize > own / 2) pivot += outsideSize / 2;
    if (!transpose.is_null()) transpose->entries().visit(i, [&](int j, double value) { column[j] = value; });
    const double inverse = pivot > 0 ? 1 / pivot : 1;

    previous(i) = next(i) = 0;
    double stored = 0;
    rows.visit(i, [&](int j, double value) {
      if (j == i) return;
      const auto entry = static_cast<float>(value * inverse);
      stored += entry;
      if (j < begin || j >= end) return outside.push(j, entry);
      if (j < i) return j == i - 1 ? void(previous(i) = entry) : lower.push(j, entry);
      eliminated[j] += inverse * value * (transpose.is_null() ? value : column[j]);
      j == i + 1 ? void(next(i) = entry) : upper.push(j, entry);
    });
    if (!transpose.is_null()) transpose->entries().visit(i, [&](int j, double) { column[j] = 0; });
    diagonal(i) = rowSum * inverse - stored;
    inversePivots(i) = inverse;
    lower.endRow();
    upper.endRow();
    if (outside.hasOpenRow()) {
      outside.endRow();
      outsideRows.push_back(i);
    }
  }
  previous_ = onDevice(previous);
  next_ = onDevice(next);
  diagonal_ = onDevice(diagonal);
  inversePivots_ = onDevice(inversePivots);
  lower_ = DeviceRows<float>(lower.finish());
  upper_ = DeviceRows<float>(upper.finish());
  outside_ = DeviceRows<float>(outside.finish());
  outsideRows_ = copyToDevice(outsideRows);
  outsideRhs_ = allocate<Vector>(outsideRows.size() * lanes);
  for (Vector* vector : {&rhs_, &work_, &x_}) *vector = allocate<Vector>(std::size_t{1} * size_ * lanes);
}

Smoother::Kernel Smoother::kernel() const {
  return {size_,        chunk_,           kernelOf(lower_),      kernelOf(upper_), previous_.data(),
          next_.data(), diagonal_.data(), inversePivots_.data(), rhs_.data(),      work_.data(),
          x_.data()};
}

void Smoother::start(const double* b, const Strides& strides) {
  interleave(strides, size_, b, inversePivots_.data(), rhs_.data());
  withLanes(lanes_, [&](auto width) { copyRows<width()>(outsideRows_, rhs_.data(), outsideRhs_.data()); });
  run<Pass::FirstForward>(kernel(), lanes_, lower_.hasLongRows);
  run<Pass::Backward>(kernel(), lanes_, upper_.hasLongRows);
}

void Smoother::subtractOutside() {
  const double* ghosts = halo_->fetch(x_.data(), lanes_);
  withLanes(lanes_, [&](auto width) {
    subtractRows<width()>(kernel(), outsideRows_, kernelOf(outside_), outsideRhs_.data(), ghosts);
  });
}

void Smoother::sweep() {
  subtractOutside();
  run<Pass::Forward>(kernel(), lanes_, lower_.hasLongRows);
  run<Pass::Backward>(kernel(), lanes_, upper_.hasLongRows);
}

const Vector& Smoother::residual() {
  subtractOutside();
  run<Pass::Residual>(kernel(), lanes_, lower_.hasLongRows);
  return work_;
}

}  // namespace Pommel
