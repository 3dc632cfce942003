#include "pommel/kernels/vector.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace Pommel {

Vector zeroVector(const Layout& layout) {
  Vector x = makeVector(layout);
  fill(x, 0);
  return x;
}

Vector randomVector(const Layout& layout, unsigned seed) {
  Vector x = makeVector(layout);
  double* out = x.data();
  const std::uint64_t first = layout.first() + (std::uint64_t{seed + 1} << 40);
  forEach(
      "random", length(x), KOKKOS_LAMBDA(int i) {
        std::uint64_t bits = (first + i) * 0x9E3779B97F4A7C15ULL;
        bits = (bits ^ (bits >> 31)) * 0xD6E8FEB86659FD93ULL;
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93ULL;
        out[i] = static_cast<double>(static_cast<std::int64_t>(bits >> 11)) * 0x1p-52 - 1;
      });
  return x;
}

Vector cloned(const ConstVector& x) {
  auto y = allocate<Vector>(x.extent(0));
  assign(y, 1, x);
  return y;
}

Values copyToHost(const ConstVector& x) {
  Values values(x.extent(0));
  copyValues(HostArray<double>(values.data(), values.size()), x);
  return values;
}

HostArray<const double> onHost(const ConstVector& x) {
  if constexpr (deviceIsHost) return {x.data(), x.extent(0), x.owner()};
  const auto copy = allocate<HostArray<double>>(x.extent(0));
  copyValues(copy, x);
  return copy;
}

void fill(const Vector& x, double value) {
  double* out = x.data();
  forEach(
      "fill", length(x), KOKKOS_LAMBDA(int i) { out[i] = value; });
}

void assign(const Vector& y, double a, const ConstVector& x) {
  if (a == 0) return fill(y, 0);
  if (a == 1 && x.data() == y.data()) return;
  double* out = y.data();
  const double* in = x.data();
  forEach(
      "assign", length(y), KOKKOS_LAMBDA(int i) { out[i] = a * in[i]; });
}

void combine(const Vector& z, double a, const ConstVector& x, double b, const ConstVector& y) {
  if (b == 0) return assign(z, a, x);
  if (a == 0) return assign(z, b, y);
  double* out = z.data();
  const double* first = x.data();
  const double* second = y.data();
  forEach(
      "combine", length(z), KOKKOS_LAMBDA(int i) { out[i] = a * first[i] + b * second[i]; });
}

void multiplyEntries(const Vector& y, const ConstVector& d, const ConstVector& x) {
  double* out = y.data();
  const double* factors = d.data();
  const double* in = x.data();
  forEach(
      "multiply entries", length(y), KOKKOS_LAMBDA(int i) { out[i] = factors[i] * in[i]; });
}

void divideEntries(const Vector& y, const ConstVector& x, const ConstVector& d) {
  double* out = y.data();
  const double* divisors = d.data();
  const double* in = x.data();
  forEach(
      "divide entries", length(y), KOKKOS_LAMBDA(int i) { out[i] = in[i] / divisors[i]; });
}

double localDot(const ConstVector& x, const ConstVector& y) {
  constexpr int chunk = deviceIsHost ? 4096 : 1;
  const int n = length(x);
  const double* first = x.data();
  const double* second = y.data();
  double total = 0;
  Kokkos::parallel_reduce(
      "dot", Kokkos::RangePolicy<Execution>(0, (n + chunk - 1) / chunk),
      KOKKOS_LAMBDA(int piece, double& sum) {
        const int end = n - piece * chunk < chunk ? n : (piece + 1) * chunk;
        double part = 0;
        POMMEL_SIMD(reduction(+ : part))
        for (int i = piece * chunk; i < end; ++i) part += first[i] * second[i];
        sum += part;
      },
      total);
  return total;
}

double dot(const Comm& comm, const ConstVector& x, const ConstVector& y) {
  return sumAll(comm, localDot(x, y));
}

double norm(const Comm& comm, const ConstVector& x) {
  const double squares = dot(comm, x, x);
  if (std::isnan(squares) || (squares > 1e-280 && squares < 1e280)) return std::sqrt(squares);
  const double factor = squares < 1 ? 0x1p+600 : 0x1p-600;
  const Vector rescaled = cloned(x);
  assign(rescaled, factor, rescaled);
  return std::sqrt(dot(comm, rescaled, rescaled)) / factor;
}

Values reciprocals(Values values) {
  for (double& value : values) value = value != 0 ? 1 / value : 0;
  return values;
}

Values times(double factor, Values values) {
  for (double& value : values) value *= factor;
  return values;
}

}  // namespace Pommel
