#include "pommel/multigrid/smoother.hpp"

#include "pommel/kernels/row_kernel.hpp"

namespace Pommel {

struct Smoother::Kernel {
  int size;
  int chunk;
  bool hasRuns;
  bool hasLongRows;
  const int* stencil;
  const Dilu::Centre* centres;
  RowKernel<float> lower;
  RowKernel<float> upper;
  /// The unscaled right-hand side, which the first pass reads.
  const double* b;
  double* rhs;
  double* work;
  double* x;

  KOKKOS_FORCEINLINE_FUNCTION bool startsRun(int i) const {
    return ((stencil[i] ^ stencil[i + 1]) | (stencil[i] ^ stencil[i + 2]) | (stencil[i] ^ stencil[i + 3])) ==
           0;
  }
};

namespace {

using Kernel = Smoother::Kernel;
using Four = Lanes<4>;

/// With everything scaled by E⁻¹, a forward pass leaves work = x + U·x_old, and the backward pass solves
/// x = work − U·x. So U·x = work − x is known afterwards, and the residual reads L alone.
enum class Pass { FirstForward, Forward, Backward, Residual };

/// One row, for `Width` vectors. `last` is x, or what stands for it, at the row visited before.
template <Pass pass, int Width, bool Long>
KOKKOS_FORCEINLINE_FUNCTION void oneRow(const Kernel& k, int i, int end, Lanes<Width>& last) {
  using L = Lanes<Width>;

  const int s = k.stencil[i];
  const Dilu::Centre& centre = k.centres[s];
  const std::ptrdiff_t at = std::ptrdiff_t{i} * Width;
  if constexpr (pass == Pass::Backward) {
    last = L::load(k.work, i).plus(-1, k.upper.times<Width, Long, -1>(s, k.x + at)).plus(-centre.next, last);
    last.store(k.x, i);
  } else if constexpr (pass == Pass::FirstForward) {
    const L b = L::load(k.b, i).times(centre.inversePivot);
    b.store(k.rhs, i);
    last = b.plus(-1, k.lower.times<Width, Long>(s, k.work + at)).plus(-centre.previous, last);
    last.store(k.work, i);
  } else {
    const L own = L::load(k.x, i);
    const L rest =
        L::load(k.rhs, i).plus(1 - centre.diagonal, own).plus(-1, k.lower.times<Width, Long>(s, k.x + at));
    if constexpr (pass == Pass::Forward) {
      const L above =
          k.upper.times<Width, Long>(s, k.x + at).plus(centre.next, L::load(k.x, i + 1 < end ? i + 1 : i));
      last = rest.plus(-1, above).plus(-centre.previous, last);
      last.store(k.x, i);
      last.plus(1, above).store(k.work, i);
    } else {
      rest.plus(-1, L::load(k.work, i))
          .plus(-centre.previous, last)
          .times(1 / centre.inversePivot)
          .store(k.work, i);
      last = own;
    }
  }
}

/// Solves y_k = v_k + factor·y_{k−Step} for four values. The chain through `last` is one operation long.
template <int Step>
KOKKOS_FORCEINLINE_FUNCTION Four recurrence(const Four& v, double factor, double& last) {
  constexpr int first = Step > 0 ? 0 : 3;
  const double square = factor * factor;
  const double a = v.lane[first];
  const double b = v.lane[first + Step] + factor * a;
  const double c = v.lane[first + 2 * Step] + factor * b;
  const double d = v.lane[first + 3 * Step] + factor * c;
  const Four own = Step > 0 ? Four::of(a, b, c, d) : Four::of(d, c, b, a);
  const Four powers = Step > 0 ? Four::of(factor, square, square * factor, square * square)
                               : Four::of(square * square, square * factor, square, factor);
  const Four y = own.plus(last, powers);
  last = d + square * square * last;
  return y;
}

/// The same as `oneRow` for one vector, and the four rows from i, which share their stencil.
template <Pass pass>
KOKKOS_FORCEINLINE_FUNCTION void fourRows(const Kernel& k, int i, double& last) {
  const int s = k.stencil[i];
  const Dilu::Centre& centre = k.centres[s];
  const auto load = [i](const double* vector) { return Four::load(vector + i, 0); };
  if constexpr (pass == Pass::Backward) {
    recurrence<-1>(load(k.work).plus(-1, k.upper.timesFourRows(s, k.x + i)), -centre.next, last)
        .store(k.x + i, 0);
  } else if constexpr (pass == Pass::FirstForward) {
    const Four b = load(k.b).times(centre.inversePivot);
    b.store(k.rhs + i, 0);
    recurrence<1>(b.plus(-1, k.lower.timesFourRows(s, k.work + i)), -centre.previous, last)
        .store(k.work + i, 0);
  } else {
    const Four own = load(k.x);
    const Four rest = load(k.rhs).plus(1 - centre.diagonal, own).plus(-1, k.lower.timesFourRows(s, k.x + i));
    if constexpr (pass == Pass::Forward) {
      const Four above = k.upper.timesFourRows(s, k.x + i).plus(centre.next, load(k.x + 1));
      const Four x = recurrence<1>(rest.plus(-1, above), -centre.previous, last);
      x.store(k.x + i, 0);
      x.plus(1, above).store(k.work + i, 0);
    } else {
      rest.plus(-1, load(k.work))
          .plus(-centre.previous, load(k.x - 1))
          .times(1 / centre.inversePivot)
          .store(k.work + i, 0);
      last = own.lane[3];
    }
  }
}

template <Pass pass, int Width, bool Long, bool Runs>
KOKKOS_INLINE_FUNCTION void runRows(const Kernel k, int begin) {  // By value: stores cannot alias a local.
  const int end = k.size - begin < k.chunk ? k.size : begin + k.chunk;
  Lanes<Width> last{};
  // A run never holds the first or last row, so it can read its neighbours.
  if constexpr (pass == Pass::Backward) {
    for (int i = end - 1; i >= begin; --i) {
      oneRow<pass, Width, Long>(k, i, end, last);
      if constexpr (Runs) {
        for (; i - 4 > begin && k.startsRun(i - 4); i -= 4) fourRows<pass>(k, i - 4, last.lane[0]);
      }
    }
  } else {
    for (int i = begin; i < end; ++i) {
      oneRow<pass, Width, Long>(k, i, end, last);
      if constexpr (Runs) {
        for (; i + 5 < end && k.startsRun(i + 1); i += 4) fourRows<pass>(k, i + 1, last.lane[0]);
      }
    }
  }
}

template <Pass pass, int Width, bool Long, bool Runs = false>
void runChunks(const Kernel& k) {
  forEach(
      "smoother", (k.size + k.chunk - 1) / k.chunk,
      KOKKOS_LAMBDA(int piece) { runRows<pass, Width, Long, Runs>(k, piece * k.chunk); });
}

template <Pass pass>
void run(const Kernel& k, int lanes) {
  if (lanes == 1 && k.hasRuns && !k.hasLongRows) return runChunks<pass, 1, false, true>(k);
  withLanes(lanes, [&](auto width) {
    k.hasLongRows ? runChunks<pass, width(), true>(k) : runChunks<pass, width(), false>(k);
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
                  const double* original, const double* ghosts, double* changes) {
  using L = Lanes<Width>;
  const int* row = rows.data();
  const int count = static_cast<int>(rows.extent(0));
  forEach(
      "smoother boundary", count, KOKKOS_LAMBDA(int r) {
        const L rhs = L::load(original, r).plus(-1, entries.times<Width>(r, k.x, k.size, ghosts));
        if (changes != nullptr) rhs.plus(-1, L::load(k.rhs, row[r])).store(changes, r);
        rhs.store(k.rhs, row[r]);
      });
  if (changes == nullptr) return;
  // A kernel of its own, since the one above may read `work` as its x.
  forEach(
      "smoother boundary change", count,
      KOKKOS_LAMBDA(int r) { L::load(k.work, row[r]).plus(1, L::load(changes, r)).store(k.work, row[r]); });
}

}  // namespace

Smoother::Smoother(const Matrix& a, bool symmetric, int lanes)
    : size_(a.rows().size()),
      lanes_(lanes),
      halo_(a.pattern()->halo()),
      matrix_(factorDilu(a, symmetric)),
      rhs_(allocate<Vector>(std::size_t{1} * size_ * lanes)),
      outsideRhs_(allocate<Vector>(matrix_.outsideRows.extent(0) * lanes)),
      outsideChange_(allocate<Vector>(outsideRhs_.extent(0))),
      work_(allocate<Vector>(rhs_.extent(0))) {}

Smoother::Kernel Smoother::kernel() const {
  return {size_,
          matrix_.chunk,
          matrix_.hasRuns,
          matrix_.lower.hasLongRows,
          matrix_.stencil.data(),
          matrix_.centres.data(),
          kernelOf(matrix_.lower),
          kernelOf(matrix_.upper),
          rhs_.data(),
          rhs_.data(),
          work_.data(),
          x_.data()};
}

void Smoother::start(const double* b, const Strides& strides, const Vector& storage) {
  const bool given = storage.extent(0) == rhs_.extent(0);
  if (!given && ownStorage_.extent(0) == 0) ownStorage_ = allocate<Vector>(rhs_.extent(0));
  x_ = given ? storage : ownStorage_;
  Kernel first = kernel();
  if (strides.isInterleavedAs(lanes_)) {
    first.b = b;
  } else {
    interleave(strides, size_, b, rhs_.data());
  }
  run<Pass::FirstForward>(first, lanes_);
  withLanes(lanes_,
            [&](auto width) { copyRows<width()>(matrix_.outsideRows, rhs_.data(), outsideRhs_.data()); });
  subtractOutside(work_, true);
  run<Pass::Backward>(first, lanes_);
}

void Smoother::subtractOutside(const Vector& x, bool midway) {
  Kernel k = kernel();
  k.x = x.data();
  const double* ghosts = halo_->fetch(k.x, lanes_);
  withLanes(lanes_, [&](auto width) {
    subtractRows<width()>(k, matrix_.outsideRows, kernelOf(matrix_.outside), outsideRhs_.data(), ghosts,
                          midway ? outsideChange_.data() : nullptr);
  });
}

void Smoother::sweep() {
  subtractOutside(x_, false);
  run<Pass::Forward>(kernel(), lanes_);
  subtractOutside(x_, true);
  run<Pass::Backward>(kernel(), lanes_);
}

const Vector& Smoother::residual() {
  subtractOutside(x_, false);
  run<Pass::Residual>(kernel(), lanes_);
  return work_;
}

}  // namespace Pommel
