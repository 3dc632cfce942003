#include "pommel/estimate/spectrum.hpp"

#include <Teuchos_LAPACK.hpp>

#include "pommel/base/error.hpp"
#include "pommel/krylov/orthogonaliser.hpp"

namespace Pommel {
namespace {

/// Of the leading n × n part of a column-major matrix. Rank 0 computes, so that all ranks agree to the bit.
Eigenvalues eigenvaluesOf(const Comm& comm, std::vector<double>& matrix, int stride, int n) {
  std::vector<double> parts(std::size_t{2} * n);
  const bool finite =
      std::all_of(matrix.begin(), matrix.end(), [](double value) { return std::isfinite(value); });
  int status = finite ? 0 : 1;
  if (comm->getRank() == 0 && n > 0 && finite) {
    std::vector<double> work(std::size_t{64} * n);
    Teuchos::LAPACK<int, double>().GEEV('N', 'N', n, matrix.data(), stride, parts.data(), parts.data() + n,
                                        nullptr, 1, nullptr, 1, work.data(), static_cast<int>(work.size()),
                                        &status);
  }
  throwIfAny(comm, status == 0 ? "" : "eigenvalues cannot be computed: the operator yields NaN or inf");
  sumAll(comm, parts.data(), 2 * n);
  Eigenvalues values;
  for (int i = 0; i < n; ++i) values.emplace_back(parts[i], parts[n + i]);
  return values;
}

}  // namespace

Eigenvalues ritzValues(const Layout& layout, const Action& a, int steps) {
  steps = static_cast<int>(std::min<GlobalOrdinal>(steps, layout.globalSize()));
  std::vector<Vector> basis{makeVector(layout)};
  a(randomVector(layout, 7), basis[0]);
  const double size = norm(layout.comm(), basis[0]);
  if (size == 0) return {};
  assign(basis[0], 1 / size, basis[0]);

  const int stride = steps + 1;
  std::vector<double> hessenberg(std::size_t{1} * stride * steps);
  Orthogonaliser orthogonaliser(layout.comm());
  Addresses addresses;
  int done = 0;
  for (double largest = 0; done < steps;) {
    addresses.push_back({basis.back().data()});
    const Vector next = makeVector(layout);
    a(basis.back(), next);
    basis.push_back(next);
    double* column = &hessenberg[std::size_t{1} * stride * done];
    ++done;
    column[done] = orthogonaliser.extend(addresses, next, column);
    largest = std::max({largest, std::abs(column[done - 1]), column[done]});
    if (!(column[done] > 1e-9 * largest)) break;
  }
  return eigenvaluesOf(layout.comm(), hessenberg, stride, done);
}

Eigenvalues denseEigenvalues(const Layout& layout, const Action& a) {
  const auto n = static_cast<int>(layout.globalSize());
  const auto first = static_cast<int>(layout.first());
  std::vector<double> matrix(std::size_t{1} * n * n);
  const Vector unit = makeVector(layout);
  const Vector image = makeVector(layout);
  for (int j = 0; j < n; ++j) {
    fill(unit, 0);
    if (layout.owns(j)) fill(slice(unit, j - first, j - first + 1), 1);
    a(unit, image);
    const Values mine = copyToHost(image);
    double* column = &matrix[std::size_t{1} * n * j];
    std::copy(mine.begin(), mine.end(), column + first);
    sumAll(layout.comm(), column, n);
  }
  return eigenvaluesOf(layout.comm(), matrix, n, n);
}

Extremes extremeModuli(const Eigenvalues& values) {
  double greatest = 0;
  for (const auto& value : values) greatest = std::max(greatest, std::abs(value));
  if (greatest == 0) return {1, 1};
  double least = greatest;
  for (const auto& value : values)
    least = std::abs(value) > 1e-10 * greatest ? std::min(least, std::abs(value)) : least;
  return {least, greatest};
}

Extremes extremeModuli(const Operator& a, int steps) {
  return extremeModuli(ritzValues(
      a.rows(), [&](const ConstVector& x, const Vector& y) { a.act(x, y); }, steps));
}

}  // namespace Pommel
