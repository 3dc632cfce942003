// Singular systems that nobody declared.

#include <cmath>

#include "support/model.hpp"

namespace Pommel::Test {
namespace {

/// Two plane trusses side by side, tied by multipliers, with nothing to hold them. Each tie stands `copies`
/// times.
struct FloatingTruss {
  FloatingTruss(int n, int copies)
      : unknowns(4 * n * n), k(unknowns + 2 * n * copies, unknowns + 2 * n * copies), motions(k.size(), 3) {
    const auto at = [&](int body, int i, int j) { return 2 * ((body * n + j) * n + i); };
    for (int node = 0; node < 2 * n * n; ++node) {
      const int body = node / (n * n);
      const int i = node % n;
      const int j = node / n % n;
      for (const auto& [di, dj] : {std::pair(1, 0), {0, 1}, {1, 1}, {1, -1}}) {
        if (i + di < n && j + dj >= 0 && j + dj < n)
          addBar(at(body, i, j), at(body, i + di, j + dj), {1.0 * di, 1.0 * dj}, 2 + std::sin(node));
      }
      motions(2 * node, 0) = motions(2 * node + 1, 1) = 1;
      motions(2 * node, 2) = -j;
      motions(2 * node + 1, 2) = i + body * (n - 1);
    }
    for (int tie = 0; tie < 2 * n * copies; ++tie) {
      for (const int body : {0, 1}) {
        const int i = at(body, body == 0 ? n - 1 : 0, tie / 2 % n) + tie % 2;
        k.rows[unknowns + tie][i] = k.rows[i][unknowns + tie] = body == 0 ? 1 : -1;
      }
    }
  }

  void addBar(int from, int to, const std::vector<double>& direction, double stiffness) {
    for (int c = 0; c < 4; ++c) {
      const double entry = stiffness * direction[c / 2] * direction[c % 2];
      for (const int i : {from, to}) {
        for (const int j : {from, to}) k.rows[i + c / 2][j + c % 2] += i == j ? entry : -entry;
      }
    }
  }

  Dense withoutMotion(const Dense& x) const {
    return x - motions * (inverse(transpose(motions) * motions) * (transpose(motions) * x));
  }

  int unknowns;
  Sparse k;
  Dense motions;
};

TEST(Singular, AFloatingBodyGetsTheSolutionWithoutRigidMotion) {
  const FloatingTruss truss(16, 1);
  const Dense exact = truss.withoutMotion(sines(truss.k.size()));
  for (const std::string settings : {"", "Inner=Exact", "Type=dpss; Inner=Exact"}) {
    const Solution solution =
        solve(truss.k, truss.k.times(exact), Distribution(truss.k.size()), parse(settings));
    EXPECT_TRUE(solved(solution)) << settings;
    EXPECT_EQ(solution.report.nullity, 3) << settings;
    EXPECT_TRUE(mentions(solution.report.findings, "K is singular"));
    EXPECT_LT(relativeError(solution.x, exact), 1e-5) << settings;
  }
}

TEST(Singular, AnUnbalancedLoadGetsTheSolutionForItsBalancedPart) {
  const FloatingTruss truss(16, 1);
  const Dense exact = truss.withoutMotion(sines(truss.k.size()));
  const Solution solution =
      solve(truss.k, truss.k.times(exact) + truss.motions * Dense(3, 1, 0.01), Distribution(truss.k.size()));
  EXPECT_TRUE(failed(solution, "right-hand side is inconsistent"));
  EXPECT_LT(relativeError(solution.x, exact), 1e-5);
}

TEST(Singular, ManyConflictingConstraintsLeaveTheLeastResidual) {
  const FloatingTruss truss(10, 2);
  Dense conflict(truss.k.size(), 1);
  conflict(truss.unknowns) = 1e-3;
  conflict(truss.unknowns + 20) = -1e-3;
  const Dense b = truss.k.times(sines(truss.k.size())) + conflict;
  const Solution solution = solve(truss.k, b, Distribution(truss.k.size()));
  EXPECT_TRUE(failed(solution, "right-hand side is inconsistent"));
  EXPECT_NEAR(solution.residual * frobenius(b) / frobenius(conflict), 1, 1e-3);
}

/// `x` without its part along `z`.
Dense withoutPart(const Dense& x, const Dense& z) {
  return x - ((transpose(z) * x)(0) / (transpose(z) * z)(0)) * z;
}

TEST(Singular, EachNullVectorIsFoundWhateverTheRounding) {
  FloatingTruss truss(20, 1);
  const Dense exact = truss.withoutMotion(sines(truss.k.size()));
  for (int draw = 0; draw < 6; ++draw) {
    truss.k = truss.k.changed([](int, int, double value) { return 1.1 * value; });
    const Solution solution =
        solve(truss.k, truss.k.times(exact), Distribution(truss.k.size()), parse("Inner=Multigrid"));
    EXPECT_EQ(solution.report.nullity, 3) << draw;
    EXPECT_LT(relativeError(solution.x, exact), 1e-4) << draw;
  }
}

TEST(Singular, HangingAndPeriodicPressuresFollowTheConstant) {
  const Model stokes("stokes", 24);
  const int n = stokes.size();
  Sparse k = stokes.k;
  k.rows.push_back({{n, 1.0}, {n - 1, -0.5}, {n - 2, -0.5}});
  k.rows.push_back({{n + 1, 3.0}, {n - 9, -3.0}});
  k.columns += 2;
  Dense constant(n + 2, 1, 1);
  constant.place(0, 0, Dense(stokes.leading(), 1));
  const Dense exact = withoutPart(sines(n + 2), constant);
  for (const std::string settings : {"Inner=Multigrid", "Inner=Exact"}) {
    const Solution solution = solve(k, k.times(exact), Distribution(n + 2), parse(settings));
    EXPECT_EQ(solution.report.nullity, 1) << solution.report;
    EXPECT_LT(relativeError(solution.x, exact), 1e-4) << settings;
  }
}

TEST(Singular, TheLeftNullVectorNeedNotBeTheRightOne) {
  const Model stokes("stokes", 24);
  const auto density = [&](int i) { return i < stokes.leading() ? 1 : 2 + std::sin(0.01 * i); };
  for (const bool onRows : {true, false}) {
    const Sparse k =
        stokes.k.changed([&](int i, int j, double value) { return density(onRows ? i : j) * value; });
    Dense left(k.size(), 1);
    Dense right(k.size(), 1);
    for (int i = stokes.leading(); i < k.size(); ++i) {
      left(i) = onRows ? 1 / density(i) : 1;
      right(i) = onRows ? 1 : 1 / density(i);
    }
    const Dense exact = withoutPart(sines(k.size()), right);
    const Dense b = k.times(exact);
    for (const std::string settings : {"Inner=Multigrid", "Inner=Exact"}) {
      const Solution solution =
          solve(k, b + (1e-3 * frobenius(b) / frobenius(left)) * left, stokes.distribution, parse(settings));
      EXPECT_TRUE(failed(solution, "the solution is for the rest")) << solution.report;
      EXPECT_NEAR(solution.residual, 1e-3, 1e-6) << settings;
      EXPECT_LT(relativeError(solution.x, exact), 1e-4) << settings << onRows;
    }
  }
}

TEST(Singular, TheUnitsOfARegularMatrixDoNotMakeItSingular) {
  Sparse k(40, 40);
  for (int i = 0; i < 20; ++i) k.rows[i][20 + i] = k.rows[20 + i][i] = 1e-13 / (1 + i);
  const Solution solution = solve(k, k.times(sines(40)), Distribution(40));
  EXPECT_TRUE(solved(solution));
  EXPECT_EQ(solution.report.nullity, 0);
  EXPECT_LT(relativeError(solution.x, sines(40)), 1e-8);
}

}  // namespace
}  // namespace Pommel::Test
