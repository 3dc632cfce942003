// What is proved about each method, on the dense form of the operator that Pommel builds.
#include <algorithm>
#include <iomanip>

#include "support/checks.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

/// P⁻¹·K
Dense preconditioned(const Saddle& s, const std::string& settings) {
  const FieldDistributions fields = s.evenFields();
  return applied(TekoInverse(asMain("Inner=Exact;" + settings), s.blocked(s.k, fields)).op(), fields, s.k);
}

double radius(const Saddle& s, const std::string& settings) {
  return largestModulus(identity(s.size()) - preconditioned(s, settings));
}

/// Several eigenvalues here are defective, and so are computed to half the digits.
long multiplicity(const Dense& a, double value) {
  const auto values = eigenvalues(a);
  return std::count_if(values.begin(), values.end(),
                       [&](auto found) { return std::abs(found - value) < 1e-6; });
}

template <class... Parts>
std::string precisely(const Parts&... parts) {
  return text(std::setprecision(17), parts...);
}

TEST(Theorem, ShiftSplittingsConvergeForAllPositiveParameters) {
  Random random(1);
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Traits traits{seed % 2 == 1, false, false};
    const std::string alpha = text("Alpha=", std::pow(10, uniform(random, -2, 2)), ";");
    const std::string beta = text("Beta=", std::pow(10, uniform(random, -2, 2)), ";");
    SCOPED_TRACE(alpha + beta);
    for (const Pattern pattern : {Pattern::Pair, Pattern::Arrow, Pattern::Chain}) {
      const Saddle s(pattern, seed, traits);
      EXPECT_LT(radius(s, alpha + "Type=Pommel SS"), 1);
      EXPECT_LT(radius(s, alpha + "Type=Pommel HSS"), 1);
      if (pattern != Pattern::Arrow) {
        EXPECT_LT(radius(s, text(alpha, beta, "Type=Pommel GSS")), 1);
      }
      // With Ω = α·diag(A, Q), A must be symmetric.
      if (pattern != Pattern::Chain) {
        EXPECT_LT(radius(Saddle(pattern, seed), alpha + "Type=Pommel DPSS; Weight=BBt"), 1);
      }
    }
    EXPECT_LT(radius(Saddle(Pattern::Pair, seed, traits), alpha + "Type=Pommel Deteriorated PSS"), 1);
  }
}

TEST(Theorem, ImprovedSplittingsHaveTheEigenvalueOneAndObeyTheirBound) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Saddle s(Pattern::Pair, seed, {seed % 2 == 1, false, false});
    const double alpha = std::pow(4, seed) / 8;
    for (const std::string kind : {"PSS", "HSS"}) {
      const Dense x = kind == "PSS" ? s.block(0, 0) : symmetricPart(s.block(0, 0));
      const double bound = twoNorm(inverse(alpha * identity(14) + x) * (alpha * identity(14) - x));
      const Dense product = preconditioned(s, text("Type=Pommel Improved ", kind, "; Alpha=", alpha));
      EXPECT_GE(multiplicity(product, 1), 6);
      EXPECT_LE(largestModulus(identity(20) - product), bound + 1e-10);
      EXPECT_LT(bound, 1);
    }
    const std::vector<double> lambda = realEigenvalues(symmetricPart(s.block(0, 0)));
    const double root = std::sqrt(lambda.back() / lambda.front());
    EXPECT_LE(radius(s, precisely("Type=Pommel Improved HSS; Alpha=", root * lambda.front())),
              (root - 1) / (root + 1) + 1e-10);
  }
}

TEST(Theorem, TheEigenvaluesOfAugmentation) {
  constexpr double eta = 2;
  constexpr double epsilon = 0.3;
  for (const int nullity : {0, 2, 6}) {
    SCOPED_TRACE(nullity);
    Saddle s(Pattern::Pair, nullity);
    Random random(nullity + 50);
    const Dense factor = randomDense(14, 14 - nullity, random);
    s.setBlock(0, 0, factor * transpose(factor));
    const Dense product = preconditioned(s, "Type=Pommel Augmented; Weight=Identity; Eta=2; Epsilon=0.3");
    EXPECT_EQ(multiplicity(product, 1), 14);
    EXPECT_EQ(multiplicity(product, -1 / (eta * epsilon)), nullity);
    // BᵀB·u = θ·(A + BᵀB)·u has θ = μ/(1 + μ), which is 1 for an infinite μ.
    const Dense term = s.block(0, 1) * transpose(s.block(0, 1));
    const std::vector<double> theta = realEigenvalues(inverse(s.block(0, 0) + term) * term);
    for (int k = 8; k < 14 - nullity; ++k) {
      const double mu = theta[k] / (1 - theta[k]);
      EXPECT_EQ(multiplicity(product, -mu / (epsilon * (eta * mu + 1))), 1);
    }
    EXPECT_EQ(multiplicity(preconditioned(s, "Type=Pommel Augmented; Weight=Identity; Eta=2"), 1),
              14 + nullity);
  }
}

/// The eigenvalues of B·A⁻¹·Bᵀ, ascending.
std::vector<double> muOf(const Saddle& s) {
  return realEigenvalues(-s.block(1, 0) * inverse(s.block(0, 0)) * s.block(0, 1));
}

std::string igsi(double alpha, double beta, double gamma) {
  return precisely("Type=Pommel IGSI; Weight=Identity; Alpha=", alpha, "; Beta=", beta, "; Gamma=", gamma);
}

TEST(Theorem, TheEigenvaluesOfRelaxation) {
  const Saddle s(Pattern::Pair, 1);
  const auto [alpha, beta, gamma] = std::tuple(1.3, 0.8, 2.0);
  const Dense iteration = identity(20) - preconditioned(s, igsi(alpha, beta, gamma));
  EXPECT_EQ(multiplicity(iteration, 1 - 1 / alpha), 8);
  const auto values = eigenvalues(iteration);
  for (const double mu : muOf(s)) {
    const auto isRoot = [&, a = alpha, b = beta, c = gamma](std::complex<double> z) {
      return std::abs(a * c * z * z + (c - 2 * a * c + b * mu) * z + c * (a - 1) + (1 - b) * mu) < 1e-9;
    };
    EXPECT_EQ(std::count_if(values.begin(), values.end(), isRoot), 2);
  }
}

TEST(Theorem, RelaxationConvergesInItsRegionAndIsWarnedOfOutside) {
  Random random(2);
  for (unsigned seed = 0; seed < 3; ++seed) {
    const Saddle s(Pattern::Pair, seed);
    const double mu = muOf(s).back();
    const auto expectConvergence = [&](bool inside, const std::string& settings) {
      EXPECT_EQ(radius(s, settings) < 1, inside) << settings;
      const Solver solver =
          Solver::fromThyra(s.blocked(s.k, s.evenFields()), parse(settings + "; Krylov=Stationary"));
      EXPECT_EQ(mentions(solver.report().warnings, "outside the convergence region"), !inside) << settings;
    };
    const double alpha = uniform(random, 0.7, 2);
    const double gamma = mu * uniform(random, 0.5, 2);
    for (const double margin : {1e-3, -1e-3}) {
      expectConvergence(margin > 0, igsi(alpha, 1 - gamma / mu + margin, gamma));
      expectConvergence(margin > 0, igsi(alpha, 0.5 + gamma * (2 * alpha - 1) / mu - margin, gamma));
      expectConvergence(margin > 0, igsi(0.5 + margin, 0.25, 2 * mu));
    }
    expectConvergence(false, igsi(alpha, 1, -gamma));
  }
}

TEST(Theorem, TheDefaultRelaxationsHaveTheOptimalRates) {
  for (unsigned seed = 0; seed < 3; ++seed) {
    const Saddle s(Pattern::Pair, seed);
    const std::vector<double> mu = muOf(s);
    const double ratio = mu.back() / mu.front();
    const auto defaultRadius = [&](const std::string& method) {
      const Distribution rows(s.size());
      Solver solver(distribute(s.k, rows), parse("Krylov=Stationary; Weight=Identity; Type=" + method));
      return largestModulus(identity(s.size()) - applied(*solver.preconditioner(), rows, s.k));
    };
    const double optimal = (std::sqrt(ratio) - 1) / (std::sqrt(ratio) + 1);
    EXPECT_NEAR(defaultRadius("igsi"), optimal, 1e-5);
    EXPECT_NEAR(defaultRadius("gsor"), optimal, 1e-5);
    EXPECT_NEAR(defaultRadius("uzawa"), (ratio - 1) / (ratio + 1), 1e-3);
  }
}

}  // namespace
}  // namespace Pommel::Test
