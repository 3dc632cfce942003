#include "support/algebra.hpp"

#include "pommel/direct/direct.hpp"
#include "pommel/estimate/spectrum.hpp"
#include "pommel/krylov/orthogonaliser.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/equilibrate.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/sparse/symmetry.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

constexpr double rounding = 1e-14;

Dense asDiagonal(const Dense& x) { return diagonalPart(x * Dense(1, x.rows(), 1)); }
Dense diagonalEntries(const Dense& a) { return diagonalPart(a) * Dense(a.rows(), 1, 1); }

/// The sizes include those that leave a rank without rows.
template <class Check>
void forRandomSizes(const Check& check) {
  Random random(1);
  for (const auto& [rows, columns] : {std::pair(17, 9), {2, 30}, {25, 1}, {40, 40}}) {
    SCOPED_TRACE(text(rows, " x ", columns));
    check(rows, columns, random);
  }
}

TEST(SparseAlgebra, SumsScalingsAndTransposes) {
  forRandomSizes([](int m, int n, Random& random) {
    const Distribution rows(m);
    const Distribution columns(n);
    const Dense a = randomDense(m, n, random, 0.4);
    const Dense b = randomDense(m, n, random, 0.2);
    const Dense left = randomDense(m, 1, random);
    const Dense right = randomDense(n, 2, random);
    const Values leftValues = toValues(left, rows);
    const Values rightValues = toValues(right.column(0), columns);
    const MatrixPtr matrix = toMatrix(a);
    EXPECT_LT(relativeError(acted(*matrix, right, rows, columns), a * right), rounding);
    EXPECT_LT(relativeError(toDense(*sum(2, matrix, -3, toMatrix(b))), 2 * a - 3 * b), rounding);
    EXPECT_LT(relativeError(toDense(*sum(2, {}, -3, matrix)), -3 * a), rounding);
    EXPECT_EQ(relativeError(toDense(*transposed(matrix)), transpose(a)), 0);
    EXPECT_LT(relativeError(toDense(*scaled(&leftValues, matrix, &rightValues)),
                            asDiagonal(left) * a * asDiagonal(right.column(0))),
              rounding);
    EXPECT_LT(relativeError(toDense(rowSums(*matrix), rows), a * Dense(n, 1, 1)), rounding);
    EXPECT_NEAR(frobeniusNorm(*matrix), frobenius(a), rounding * frobenius(a));
  });
}

TEST(SparseAlgebra, ProductsAndTheirDiagonals) {
  forRandomSizes([](int m, int n, Random& random) {
    const Dense a = randomDense(m, n, random, 0.4);
    const Dense b = randomDense(n, m, random, 0.4);
    const Dense weights = randomDense(n, 1, random);
    const Values w = toValues(weights, Distribution(n));
    const Dense weighted = a * asDiagonal(weights) * b;
    const Distribution rows(m);
    const MatrixPtr square = product(toMatrix(a), toMatrix(b));
    EXPECT_LT(relativeError(toDense(*square), a * b), rounding);
    EXPECT_LT(relativeError(toDense(*sparseProduct(toMatrix(a), w, toMatrix(b)).matrix), weighted), rounding);
    EXPECT_LT(relativeError(toDense(diagonalOfProduct(toMatrix(a), w, toMatrix(b)), rows),
                            diagonalEntries(weighted)),
              rounding);
    EXPECT_LT(relativeError(toDense(diagonalOf(*square), rows), diagonalEntries(a * b)), rounding);
    EXPECT_LT(relativeError(toDense(*shifted(square->rows(), square, toValues(sines(m), rows))),
                            a * b + asDiagonal(sines(m))),
              rounding);
  });
}

TEST(SparseAlgebra, ADenseRowAddsToTheDiagonalOfAProductOnly) {
  constexpr int n = 700;
  const Dense row(1, n, 2);
  const SparseProduct result =
      sparseProduct(toMatrix(transpose(row)), toValues(Dense(1, 1, 1), Distribution(1)), toMatrix(row));
  EXPECT_FALSE(result.exact);
  EXPECT_EQ(result.matrix->globalEntryCount(), n);
  EXPECT_EQ(relativeError(toDense(*result.matrix), 4 * identity(n)), 0);
}

TEST(SparseAlgebra, SplittingAndJoiningKeepTheSpectrum) {
  Random random(2);
  const Dense a = randomDefinite(20, random);
  const Distribution rows(20);
  Buffer<int> labels;
  for (const int i : rows.own) labels.push_back(i % 3);
  const BlockMatrixPtr blocks = split(*toMatrix(a), labels, 3);
  Dense coupling(7, 6);
  for (int i = 0; i < 7; ++i) {
    for (int j = 0; j < 6; ++j) coupling(i, j) = a(3 * i + 1, 3 * j + 2);
  }
  EXPECT_EQ(relativeError(toDense(*blocks->block(1, 2)), coupling), 0);
  const std::vector<double> joined = realEigenvalues(toDense(*joinBlocks(*blocks)));
  const std::vector<double> original = realEigenvalues(a);
  for (int i = 0; i < 20; ++i) EXPECT_NEAR(joined[i], original[i], 1e-12);
}

TEST(SparseAlgebra, FindsTheFactorsThatMakeBlockRowsSymmetric) {
  const Saddle s(Pattern::Chain, 3);
  const auto factors =
      symmetrisingFactors(*copyOfBlocks(s.blocked(s.perField({1, 4, 0.5}) * s.k, s.evenFields())));
  ASSERT_TRUE(factors);
  const Dense k = s.perField(factors.value_or(std::vector<double>())) * s.perField({1, 4, 0.5}) * s.k;
  EXPECT_LT(relativeError(transpose(k), k), 1e-12);
  const Saddle skew(Pattern::Chain, 3, {false, true, false});
  EXPECT_FALSE(symmetrisingFactors(*copyOfBlocks(skew.blocked(skew.k, skew.evenFields()))));
}

TEST(SparseAlgebra, AHugeRowDoesNotHideASkewPart) {
  for (const bool convection : {false, true}) {
    Dense a = Saddle(Pattern::Pair, 3, {convection, false, false}).block(0, 0);
    a(3, 3) = 1e30;
    EXPECT_EQ(isSymmetric(*toMatrix(a)), !convection);
  }
}

TEST(SparseAlgebra, EquilibrationBringsEveryRowNearOne) {
  Random random(4);
  Dense scale(20, 20);
  for (int i = 0; i < 20; ++i) scale(i, i) = std::pow(10, uniform(random, -8, 8));
  const Dense a = scale * randomDefinite(20, random) * scale;
  const Distribution both(20);
  Values rows(both.own.size(), 1);
  Values columns = rows;
  equilibrate(toMatrix(a), rows, columns);
  const Dense result = asDiagonal(toDense(rows, both)) * a * asDiagonal(toDense(columns, both));
  for (int i = 0; i < 20; ++i) EXPECT_NEAR(std::log10(frobenius(result.column(i))), 0, 1);
}

TEST(Vectors, TheNormNeitherOverflowsNorUnderflows) {
  for (const double size : {1e-200, 1.0, 1e200}) {
    EXPECT_NEAR(norm(world(), copyToDevice(toValues(size * sines(9), Distribution(9)))) / size,
                frobenius(sines(9)), rounding);
  }
}

TEST(DirectSolvers, MatchTheDenseInverseAlsoAfterARefresh) {
  const Distribution both(20);
  for (const bool convection : {false, true}) {
    const Dense first = Saddle(Pattern::Pair, 5, {convection, false, true}).k;
    const Dense second = Saddle(Pattern::Pair, 6, {!convection, false, true}).k;
    const BlockMatrixPtr matrix = singleBlock(toMatrix(first));
    for (const RCP<Inverse>& solver :
         {kluInverse(matrix), directInverse(matrix), directInverse(matrix, {false})}) {
      EXPECT_LT(relativeError(acted(*solver, sines(20), both, both), inverse(first) * sines(20)), 1e-12);
      solver->refresh(singleBlock(toMatrix(second)));
      EXPECT_LT(relativeError(acted(*solver, sines(20), both, both), inverse(second) * sines(20)), 1e-12);
    }
  }
}

TEST(Orthogonaliser, FactorsAnIllConditionedMatrixStably) {
  constexpr int n = 5000;
  constexpr int count = 14;
  const Distribution rows(n);
  Random random(7);
  // Each column adds ten times less that is new than the one before.
  Dense a = randomDense(n, count, random);
  for (int j = 1; j < count; ++j) a.place(0, j, a.column(j - 1) + std::pow(0.1, j) * a.column(j));
  Dense q(n, count);
  Dense r(count, count);
  r(0, 0) = frobenius(a.column(0));
  q.place(0, 0, 1 / r(0, 0) * a.column(0));
  std::vector<Vector> basis{copyToDevice(toValues(q.column(0), rows))};
  Addresses addresses;
  Orthogonaliser orthogonaliser(world());
  for (int j = 1; j < count; ++j) {
    addresses.push_back({basis.back().data()});
    basis.push_back(copyToDevice(toValues(a.column(j), rows)));
    r(j, j) = orthogonaliser.extend(addresses, basis.back(), &r(0, j));
    q.place(0, j, toDense(copyToHost(basis.back()), rows));
  }
  EXPECT_LT(relativeError(q * r, a), rounding);
  // Pythagoras may cost a norm half its digits, which the Gram matrix then accounts for.
  EXPECT_LT(relativeError(transpose(q) * q, identity(count)), 1e-8);
  const Dense gram = transpose(q) * q;
  EXPECT_LT(frobenius(gram - diagonalPart(gram)), 1e-11);
}

TEST(Orthogonaliser, GivesZeroForAVectorInTheSpan) {
  const Distribution rows(50);
  const Dense unit = 1 / frobenius(sines(50)) * sines(50);
  const Vector first = copyToDevice(toValues(unit, rows));
  double h = 0;
  EXPECT_EQ(Orthogonaliser(world()).extend({{first.data()}}, copyToDevice(toValues(4 * unit, rows)), &h), 0);
  EXPECT_NEAR(h, 4, 4 * rounding);
}

TEST(Spectrum, ArnoldiFindsTheExtremesAndLeavesOutTheNullSpace) {
  Random random(8);
  const Dense factor = randomDense(20, 12, random);
  const std::vector<double> expected = realEigenvalues(transpose(factor) * factor);
  const Extremes found = extremeModuli(*toMatrix(factor * transpose(factor)), 20);
  EXPECT_NEAR(found.least, expected.front(), 1e-8);
  EXPECT_NEAR(found.greatest, expected.back(), 1e-8);
}

}  // namespace
}  // namespace Pommel::Test
