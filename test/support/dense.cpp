#include "support/dense.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace Pommel::Test {
namespace {

void require(bool condition, const char* message) {
  if (!condition) throw std::logic_error(message);
}

}  // namespace

double uniform(Random& random, double lowest, double highest) {
  return lowest + (highest - lowest) * static_cast<double>(random()) * 0x1p-32;
}

Dense::Dense(int rows, int columns, double value)
    : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns, value) {}

Dense Dense::part(int firstRow, int firstColumn, int rows, int columns) const {
  Dense result(rows, columns);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < rows; ++i) result(i, j) = (*this)(firstRow + i, firstColumn + j);
  }
  return result;
}

void Dense::place(int firstRow, int firstColumn, const Dense& block) {
  for (int j = 0; j < block.columns(); ++j) {
    for (int i = 0; i < block.rows(); ++i) (*this)(firstRow + i, firstColumn + j) = block(i, j);
  }
}

Dense identity(int n) {
  Dense result(n, n);
  for (int i = 0; i < n; ++i) result(i, i) = 1;
  return result;
}

Dense randomDense(int rows, int columns, Random& random, double density) {
  Dense result(rows, columns);
  for (double& value : result.values()) value = uniform(random, 0, 1) < density ? uniform(random) : 0;
  return result;
}

Dense randomDefinite(int n, Random& random) {
  const Dense factor = randomDense(n, n, random, 0.15) + 0.5 * identity(n);
  Dense result = factor * transpose(factor) + 0.5 * identity(n);
  // No row may be left with its diagonal alone, which would pass for a boundary condition.
  for (int i = 0; i + 1 < n; ++i) result(i + 1, i) = result(i, i + 1) -= 0.1;
  return result;
}

Dense fromBlocks(const std::vector<std::vector<Dense>>& blocks) {
  std::vector<int> tops(blocks.size() + 1);
  std::vector<int> lefts(blocks[0].size() + 1);
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (std::size_t j = 0; j < blocks[i].size(); ++j) {
      tops[i + 1] = std::max(tops[i + 1], blocks[i][j].rows());
      lefts[j + 1] = std::max(lefts[j + 1], blocks[i][j].columns());
    }
  }
  std::partial_sum(tops.begin(), tops.end(), tops.begin());
  std::partial_sum(lefts.begin(), lefts.end(), lefts.begin());
  Dense result(tops.back(), lefts.back());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (std::size_t j = 0; j < blocks[i].size(); ++j) result.place(tops[i], lefts[j], blocks[i][j]);
  }
  return result;
}

Dense blockDiagonal(const std::vector<Dense>& blocks) {
  std::vector<std::vector<Dense>> table(blocks.size(), std::vector<Dense>(blocks.size()));
  for (std::size_t i = 0; i < blocks.size(); ++i) table[i][i] = blocks[i];
  return fromBlocks(table);
}

Dense operator+(Dense a, const Dense& b) {
  require(a.rows() == b.rows() && a.columns() == b.columns(), "the terms of a sum differ in size");
  for (std::size_t k = 0; k < a.values().size(); ++k) a.values()[k] += b.values()[k];
  return a;
}

Dense operator*(double factor, Dense a) {
  for (double& value : a.values()) value *= factor;
  return a;
}

Dense operator-(const Dense& a) { return -1 * a; }
Dense operator-(const Dense& a, const Dense& b) { return a + -b; }

Dense operator*(const Dense& a, const Dense& b) {
  require(a.columns() == b.rows(), "the factors of a product do not fit");
  Dense result(a.rows(), b.columns());
  for (int j = 0; j < b.columns(); ++j) {
    for (int k = 0; k < b.rows(); ++k) {
      for (int i = 0; i < a.rows(); ++i) result(i, j) += a(i, k) * b(k, j);
    }
  }
  return result;
}

Dense transpose(const Dense& a) {
  Dense result(a.columns(), a.rows());
  for (int j = 0; j < a.columns(); ++j) {
    for (int i = 0; i < a.rows(); ++i) result(j, i) = a(i, j);
  }
  return result;
}

Dense symmetricPart(const Dense& a) { return 0.5 * (a + transpose(a)); }
Dense skewPart(const Dense& a) { return 0.5 * (a - transpose(a)); }

Dense diagonalPart(const Dense& a) {
  Dense result(a.rows(), a.rows());
  for (int i = 0; i < a.rows(); ++i) result(i, i) = a(i, i);
  return result;
}

Dense inverse(Dense a) {
  const int n = a.rows();
  Dense result = identity(n);
  std::vector<int> pivots(n);
  int status = 0;
  Teuchos::LAPACK<int, double>().GESV(n, n, a.values().data(), n, pivots.data(), result.values().data(), n,
                                      &status);
  require(status == 0, "the reference matrix is singular");
  return result;
}

double frobenius(const Dense& a) {
  double size = 0;
  for (const double value : a.values()) size = std::hypot(size, value);
  return size;
}

double twoNorm(const Dense& a) { return std::sqrt(largestModulus(transpose(a) * a)); }

double relativeError(const Dense& computed, const Dense& expected) {
  const double error = frobenius(computed - expected);
  return error == 0 ? 0 : error / frobenius(expected);
}

std::vector<std::complex<double>> eigenvalues(Dense a) {
  const int n = a.rows();
  std::vector<double> real(n);
  std::vector<double> imaginary(n);
  std::vector<double> work(std::size_t{64} * n);
  int status = 0;
  Teuchos::LAPACK<int, double>().GEEV('N', 'N', n, a.values().data(), n, real.data(), imaginary.data(),
                                      nullptr, 1, nullptr, 1, work.data(), 64 * n, &status);
  require(status == 0, "LAPACK found no eigenvalues");
  std::vector<std::complex<double>> values(n);
  for (int i = 0; i < n; ++i) values[i] = {real[i], imaginary[i]};
  return values;
}

std::vector<double> realEigenvalues(const Dense& a) {
  std::vector<double> values;
  for (const auto& value : eigenvalues(a)) values.push_back(value.real());
  std::sort(values.begin(), values.end());
  return values;
}

double largestModulus(const Dense& a) {
  double largest = 0;
  for (const auto& value : eigenvalues(a)) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace Pommel::Test
