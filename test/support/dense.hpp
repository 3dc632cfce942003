#pragma once

#include <complex>
#include <random>
#include <vector>

namespace Pommel::Test {

using Random = std::mt19937;
/// The same numbers with every standard library.
double uniform(Random& random, double lowest = -1, double highest = 1);

/// A small matrix of which every rank holds a copy: the reference that results are compared with.
class Dense {
 public:
  Dense() = default;
  Dense(int rows, int columns, double value = 0);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double& operator()(int i, int j = 0) { return values_[i + static_cast<std::size_t>(j) * rows_]; }
  double operator()(int i, int j = 0) const { return values_[i + static_cast<std::size_t>(j) * rows_]; }
  /// Column after column.
  std::vector<double>& values() { return values_; }
  const std::vector<double>& values() const { return values_; }

  Dense part(int firstRow, int firstColumn, int rows, int columns) const;
  Dense column(int j) const { return part(0, j, rows_, 1); }
  void place(int firstRow, int firstColumn, const Dense& block);

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
};

Dense identity(int n);
/// `density` is the share of entries that are not zero.
Dense randomDense(int rows, int columns, Random& random, double density = 1);
/// Sparse, symmetric and positive definite.
Dense randomDefinite(int n, Random& random);
/// A default-constructed block is zero. Each block row and column needs one that is not.
Dense fromBlocks(const std::vector<std::vector<Dense>>& blocks);
Dense blockDiagonal(const std::vector<Dense>& blocks);

Dense operator+(Dense a, const Dense& b);
Dense operator-(const Dense& a, const Dense& b);
Dense operator*(double factor, Dense a);
Dense operator-(const Dense& a);
Dense operator*(const Dense& a, const Dense& b);
Dense transpose(const Dense& a);
Dense symmetricPart(const Dense& a);
Dense skewPart(const Dense& a);
Dense diagonalPart(const Dense& a);
Dense inverse(Dense a);

double frobenius(const Dense& a);
double twoNorm(const Dense& a);
double relativeError(const Dense& computed, const Dense& expected);
std::vector<std::complex<double>> eigenvalues(Dense a);
/// The real parts of the eigenvalues, ascending.
std::vector<double> realEigenvalues(const Dense& a);
double largestModulus(const Dense& a);

}  // namespace Pommel::Test
