// Singular systems that nobody declared.

#include <cmath>

#include "support/checks.hpp"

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

}  // namespace
}  // namespace Pommel::Test
