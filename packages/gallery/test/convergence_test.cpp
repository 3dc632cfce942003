#include <gtest/gtest.h>

#include <Teuchos_LAPACK.hpp>
#include <cmath>
#include <iostream>
#include <numeric>

#include "dense.hpp"
#include "pommel/base/error.hpp"

namespace Pommel::Gallery::Testing {
namespace {

/// Meshes that a dense solver can afford are not yet asymptotic, so an order may fall short by this much.
constexpr double allowance = 0.25;

/// By LAPACK. A flow's last pressure is set to zero.
Dense solve(const Problem& problem, bool isFlow) {
  Dense k = dense(*problem.matrix);
  Dense x = dense(*problem.rhs);
  const int n = k.numRows() - (isFlow ? 1 : 0);
  std::vector<int> pivots(n);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(n, 1, k.values(), k.stride(), pivots.data(), x.values(), x.stride(),
                                      &info);
  EXPECT_EQ(info, 0);
  if (isFlow) x(n, 0) = 0;
  return x;
}

struct PerField {
  double first;
  double second;
};

PerField relativeErrors(const std::string& name, const Options& options) {
  const bool isFlow = name != "maxwell";
  const Problem problem = make(name, options, self());
  const Dense exact = dense(*problem.exactSolution);
  Dense error = solve(problem, isFlow);
  error -= exact;
  const auto n = static_cast<int>(problem.blockSizes[0]);
  const auto m = static_cast<int>(problem.blockSizes[1]);
  const double mean = std::accumulate(error.values() + n, error.values() + n + m, 0.0) / m;
  for (int i = n; isFlow && i < n + m; ++i) error(i, 0) -= mean;
  const auto norm = [](const Dense& x, int first, int count) {
    return Dense(Teuchos::View, x, count, 1, first, 0).normFrobenius();
  };
  return {norm(error, 0, n) / norm(exact, 0, n), norm(error, n, m) / norm(exact, n, m)};
}

void expectOrders(const std::string& name, Options options, int fineSize, PerField theory) {
  options.rhs = "manufactured";
  const PerField coarse = relativeErrors(name, options);
  const double refinement = std::log(1.0 * fineSize / options.size);
  options.size = fineSize;
  const PerField fine = relativeErrors(name, options);
  const PerField order{std::log(coarse.first / fine.first) / refinement,
                       std::log(coarse.second / fine.second) / refinement};
  const std::string label = text(name, ' ', options.discretisation, ' ', options.dimension, "D");
  std::cout << label << ": orders " << order.first << " and " << order.second << '\n';
  EXPECT_GT(order.first, theory.first - allowance) << label;
  EXPECT_GT(order.second, theory.second - allowance) << label;
}

void expectUniformFlowOrders(Options options, int fineSize, PerField theory) {
  expectOrders("stokes", options, fineSize, theory);
  options.viscosity = 0.1;
  expectOrders("oseen", options, fineSize, theory);
  options.reaction = 3;
  expectOrders("brinkman", options, fineSize, theory);
}

TEST(Convergence, Staggered2D) { expectUniformFlowOrders(sized(16), 22, {2, 2}); }
TEST(Convergence, Staggered3D) { expectUniformFlowOrders(sized(6, 3), 8, {2, 2}); }
TEST(Convergence, TaylorHood2D) { expectUniformFlowOrders(sized(6, 2, "q2q1"), 12, {3, 2}); }
TEST(Convergence, TaylorHood3D) { expectUniformFlowOrders(sized(3, 3, "q2q1"), 4, {3, 2}); }
TEST(Convergence, Maxwell) { expectOrders("maxwell", sized(8), 16, {1, 2}); }

/// The rims of the inclusions need meshes beyond a dense solver. So this takes the order of the residual of
/// the exact solution, tested against a smooth vector: the solution itself.
TEST(Convergence, VariableViscosityIsConsistent) {
  const auto defect = [](Options options) {
    options.rhs = "manufactured";
    options.contrast = 10;
    const Problem problem = make("stokes-contrast", options, self());
    const std::vector<double> x = IO::valuesOf(*problem.exactSolution);
    const std::vector<double> b = IO::valuesOf(*problem.rhs);
    double energy = 0;
    forEntries(*problem.matrix, [&](int i, int j, double value) { energy += x[i] * value * x[j]; });
    return std::abs(std::inner_product(x.begin(), x.end(), b.begin(), 0.0) / energy - 1);
  };
  for (Options options : {sized(300), sized(50, 2, "q2q1"), sized(20, 3), sized(10, 3, "q2q1")}) {
    const double coarse = defect(options);
    options.size *= 2;
    EXPECT_GT(std::log2(coarse / defect(options)), 2 - allowance)
        << options.discretisation << ' ' << options.dimension;
  }
}

TEST(Convergence, MaxwellHasThePapersSolution) {
  EXPECT_LT(relativeErrors("maxwell", sized(16)).first, 1.0 / 256);
}

/// In the Stokes cavity the speed half-way between the floor and the lid is about −0.205.
TEST(Convergence, BothDiscretisationsDriveTheSameCavity) {
  const Dense staggered = solve(make("stokes", sized(20), self()), true);
  const Dense elements = solve(make("stokes", sized(10, 2, "q2q1"), self()), true);
  EXPECT_NEAR((staggered(9 * 19 + 9, 0) + staggered(10 * 19 + 9, 0)) / 2, -0.205, 0.005);
  EXPECT_NEAR(elements(9 * 19 + 9, 0), -0.205, 0.005);
}

}  // namespace
}  // namespace Pommel::Gallery::Testing
