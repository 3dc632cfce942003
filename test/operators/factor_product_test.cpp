// The factor product and the pressure convection–diffusion strategy, against their dense formulas.
#include "support/checks.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

/// How far the operator that Teko builds for the symmetric form of `s` is from P⁻¹·J.
double distanceFrom(const Dense& p, const Saddle& s, const ParameterList& library,
                    const Solver::Handler& handler = {}) {
  const FieldDistributions fields = s.evenFields();
  const Dense signs = s.perField({1, -1, 1});
  const Dense x = sines(s.size(), 2);
  const TekoInverse teko(library, s.blocked(signs * s.k, fields), handler);
  return relativeError(applied(teko.op(), fields, x, 3, -1, x), 3 * inverse(p) * signs * x - x);
}

TEST(FactorProduct, WithExactPivotsIsEveryShiftSplitting) {
  for (const Pattern pattern : {Pattern::Pair, Pattern::Arrow, Pattern::Chain, Pattern::General}) {
    for (const bool plain : {true, false}) {
      const Saddle s(pattern, 3, {!plain, !plain, !plain});
      const bool pair = pattern == Pattern::Pair;
      std::map<std::string, Dense> shifts{{"SS", 0.7 * identity(s.size())}};
      if (pattern != Pattern::General) shifts["RSS"] = s.perField({0, 0.7, 0.7});
      if (pair || pattern == Pattern::Chain)
        shifts["GSS; Beta=0.4"] = s.perField({0.7, pair ? 0.4 : 0.7, 0.4});
      if (pair || pattern == Pattern::Arrow) {
        shifts["DPSS; Weight=Identity"] =
            0.7 * blockDiagonal({s.block(0, 0), identity(s.sizes[1]), pair ? Dense() : s.block(2, 2)});
      }
      for (const auto& [type, omega] : shifts) {
        const ParameterList library =
            asMain("Application=Factor Product; Inner=Exact; Alpha=0.7; Type=Pommel " + type);
        EXPECT_LT(distanceFrom(0.5 * (omega + s.k), s, library), 1e-10)
            << type << ", pattern " << static_cast<int>(pattern);
      }
    }
  }
}

TEST(FactorProduct, WithApproximatePivotsHasAllThreeFactors) {
  const Saddle s(Pattern::Pair, 5, {true, true, true});
  // One Jacobi step stands for A, and the diagonal of its Schur complement for S.
  const Dense a = diagonalPart(s.block(0, 0)) + 0.5 * identity(s.sizes[0]);
  const Dense schur =
      diagonalPart(s.block(1, 1) - s.block(1, 0) * inverse(a) * s.block(0, 1)) + 0.5 * identity(s.sizes[1]);
  const Dense lower =
      fromBlocks({{identity(s.sizes[0]), {}}, {s.block(1, 0) * inverse(a), identity(s.sizes[1])}});
  const Dense upper =
      fromBlocks({{identity(s.sizes[0]), inverse(a) * s.block(0, 1)}, {{}, identity(s.sizes[1])}});
  const ParameterList library =
      asMain("Type=Pommel SS; Alpha=0.5; Application=Factor Product; Schur=Diagonal; Inverse Type=Jacobi",
             "Jacobi/Type=Ifpack2; Jacobi/Prec Type=RELAXATION");
  EXPECT_LT(distanceFrom(0.5 * lower * blockDiagonal({a, schur}) * upper, s, library), 1e-12);
}

TEST(ConstraintsFirst, WithInexactInnerSolversIteratesToTheFormula) {
  const Saddle s(Pattern::Chain, 2);
  const ParameterList library =
      asMain("Type=Pommel GSS; Alpha=0.7; Beta=0.4; Application=Constraints First; Inverse Type=Jacobi",
             "Jacobi/Type=Ifpack2; Jacobi/Prec Type=RELAXATION");
  EXPECT_LT(distanceFrom(0.5 * (s.perField({0.7, 0.7, 0.4}) + s.k), s, library), 1e-7);
}

TEST(ConvectionDiffusion, IsTekosProductOfTheSuppliedOperators) {
  const Saddle s(Pattern::Pair, 4, {true, false, false});
  const int m = s.sizes[1];
  Random random(1);
  const Dense mass = randomDefinite(m, random);
  const Dense laplacian = randomDefinite(m, random);
  const Dense convection = laplacian + skewPart(randomDense(m, m, random));
  const Distribution rows = s.evenFields()[1];
  Auxiliary auxiliary;
  auxiliary.setMatrix("Pressure Mass Matrix", distribute(mass, rows));
  auxiliary.setMatrix("Pressure Laplace Operator", distribute(laplacian, rows));
  auxiliary.setMatrix("PCD Operator", distribute(convection, rows));
  const Dense p = fromBlocks({{s.block(0, 0), {}}, {s.block(1, 0), laplacian * inverse(convection) * mass}});
  EXPECT_LT(
      distanceFrom(p, s, asMain("Type=Pommel Uzawa; Tau=1; Inner=Exact; Weight=PCD"), auxiliary.handler()),
      1e-10);
}

}  // namespace
}  // namespace Pommel::Test
