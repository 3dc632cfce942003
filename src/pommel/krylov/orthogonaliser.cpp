#include "pommel/krylov/orthogonaliser.hpp"

#include <cmath>

#include "pommel/base/work.hpp"

namespace Pommel {
namespace {

/// Rows that stay in the first-level cache while the basis streams past.
constexpr int chunk = deviceIsHost ? 2048 : 4;

template <class T>
void upload(DeviceArray<T>& target, const T* values, std::size_t count) {
  if (target.extent(0) < count) target = allocate<DeviceArray<T>>(2 * count + 62);
  copyValues(slice(target, 0, static_cast<int>(count)), HostArray<T>(const_cast<T*>(values), count));
}

/// A GPU keeps each thread's sums in shared memory, which holds only a few dozen. The shuffled tests do
/// alike.
int vectorsPerKernel() { return deviceIsHost && shuffledThreads() == 0 ? 1 << 20 : 16; }

/// sums = (v₀·w, v₀·u, v₁·w, v₁·u, …, w·w).
struct InnerProducts {
  using value_type = double[];  // NOLINT(modernize-avoid-c-arrays): Kokkos's form for array reductions
  using size_type = int;
  int value_count;  // NOLINT(readability-identifier-naming): Kokkos's name
  const VectorAddress* vectors;
  int count;
  const double* w;
  const double* newest;
  int n;

  KOKKOS_INLINE_FUNCTION void operator()(int piece, double* sums) const {
    const int begin = piece * chunk;
    const int size = n - begin < chunk ? n - begin : chunk;
    const double* x = w + begin;
    const double* u = newest + begin;
    for (int j = 0; j < count; j += 4) {
      // A short last group repeats u, which is in cache.
      const double* a = vectors[j].values + begin;
      const double* b = j + 1 < count ? vectors[j + 1].values + begin : u;
      const double* c = j + 2 < count ? vectors[j + 2].values + begin : u;
      const double* d = j + 3 < count ? vectors[j + 3].values + begin : u;
      double ax = 0, au = 0, bx = 0, bu = 0, cx = 0, cu = 0, dx = 0, du = 0, xx = 0;
      POMMEL_SIMD(reduction(+ : ax, au, bx, bu, cx, cu, dx, du, xx))
      for (int i = 0; i < size; ++i) {
        ax += a[i] * x[i];
        au += a[i] * u[i];
        bx += b[i] * x[i];
        bu += b[i] * u[i];
        cx += c[i] * x[i];
        cu += c[i] * u[i];
        dx += d[i] * x[i];
        du += d[i] * u[i];
        xx += x[i] * x[i];
      }
      const double group[] = {ax, au, bx, bu, cx, cu, dx, du};  // NOLINT(modernize-avoid-c-arrays)
      for (int k = 0; k < 8 && 2 * j + k < 2 * count; ++k) sums[2 * j + k] += group[k];
      if (j == 0) sums[value_count - 1] += xx;
    }
  }
};

}  // namespace

void LinearCombination::operator()(const Vector& y, double keep, const Addresses& vectors,
                                   const double* weights, double scale) {
  upload(table_, vectors.data(), vectors.size());
  upload(weights_, weights, vectors.size());
  const VectorAddress* table = table_.data();
  const double* weight = weights_.data();
  const int count = static_cast<int>(vectors.size());
  const int n = length(y);
  double* out = y.data();
  const int pieces = (n + chunk - 1) / chunk;
  forEachBlock(
      "linear combination", pieces, KOKKOS_LAMBDA(int piece) {
        // From the end, which the inner products have just left in cache.
        const int begin = (pieces - 1 - piece) * chunk;
        const int size = n - begin < chunk ? n - begin : chunk;
        double* x = out + begin;
        for (int i = 0; i < size && keep == 0; ++i) x[i] = 0;
        for (int j = 0; j < count; j += 4) {
          const auto vector = [&](int k) { return table[k < count ? k : j].values + begin; };
          const auto factor = [&](int k) { return k < count ? scale * weight[k] : 0; };
          const double *a = vector(j), *b = vector(j + 1), *c = vector(j + 2), *d = vector(j + 3);
          const double fa = factor(j), fb = factor(j + 1), fc = factor(j + 2), fd = factor(j + 3);
          const double own = j == 0 ? scale * keep : 1;
          POMMEL_SIMD()
          for (int i = 0; i < size; ++i) x[i] = own * x[i] + fa * a[i] + fb * b[i] + fc * c[i] + fd * d[i];
        }
      });
}

std::pair<double, double> Orthogonaliser::project(const Addresses& basis, const Vector& w, double* h) {
  const std::size_t count = basis.size();
  const int valueCount = static_cast<int>(2 * count + 1);
  products_.assign(valueCount, 0);
  upload(table_, basis.data(), count);
  // Each group's w·w is overwritten by the next group's sums.
  for (int first = 0; first < static_cast<int>(count); first += vectorsPerKernel()) {
    const int group = std::min(vectorsPerKernel(), static_cast<int>(count) - first);
    Kokkos::parallel_reduce(
        "inner products", Kokkos::RangePolicy<Execution>(0, (length(w) + chunk - 1) / chunk),
        InnerProducts{2 * group + 1, table_.data() + first, group, w.data(), basis.back().values, length(w)},
        Kokkos::View<double*, Kokkos::HostSpace>(&products_[std::size_t{2} * first], 2 * group + 1));
    Execution().fence();
  }
  sumAll(comm_, products_.data(), valueCount);
  gram_.resize(count);
  gram_.back().resize(count);
  for (std::size_t j = 0; j < count; ++j) gram_.back()[j] = products_[2 * j + 1];

  // G is close to the identity, so two Gauss–Seidel sweeps solve with it.
  step_.assign(count, 0);
  for (int sweep = 0; sweep < 2; ++sweep) {
    for (std::size_t i = 0; i < count; ++i) {
      double rest = products_[2 * i];
      for (std::size_t j = 0; j < count; ++j) rest -= (j < i ? gram_[i][j] : gram_[j][i]) * step_[j];
      step_[i] += rest / gram_[i][i];
    }
  }
  double after = products_.back();
  for (std::size_t j = 0; j < count; ++j) {
    after -= step_[j] * products_[2 * j];
    h[j] += step_[j];
    step_[j] = -step_[j];
  }
  return {products_.back(), after};
}

double Orthogonaliser::extend(const Addresses& basis, const Vector& w, double* h) {
  constexpr double trustedShare = 1e-7;
  constexpr double roundingShare = 1e-31;
  std::fill_n(h, basis.size(), 0);
  noteWork(2 * workPerVectorEntry * static_cast<double>(basis.size() + 3) * length(w));
  const auto [original, first] = project(basis, w, h);
  double remaining = first;
  if (remaining <= trustedShare * original) {
    combination_(w, 1, basis, step_.data());
    const auto [before, after] = project(basis, w, h);
    if (after <= trustedShare * before || after <= roundingShare * original) return 0;
    remaining = after;
  }
  const double size = std::sqrt(remaining);
  combination_(w, 1, basis, step_.data(), 1 / size);
  return size;
}

}  // namespace Pommel
