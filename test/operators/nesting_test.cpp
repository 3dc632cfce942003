// Pommel's types inside Teko's own, and the other way round.
#include "support/checks.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

Dense shiftSplitting(const Dense& k) { return 0.5 * (0.5 * identity(k.rows()) + k); }

TEST(Nesting, PommelInsideTekosBlockJacobi) {
  const Saddle s(Pattern::Arrow, 1);
  const FieldDistributions fields = s.evenFields();
  const auto op = [&](int i, int j) { return matrixOp(s.block(i, j), fields[i], fields[j]); };
  const LinearOp k = blockedOp({{blockedOp({{op(0, 0), op(0, 1)}, {op(1, 0), {}}}), {}}, {{}, op(2, 2)}});
  const ParameterList library = asMain("Type=Block Jacobi; Inverse Type=Last; Inverse Type 1=Flow",
                                       "Flow/Type=Pommel SS; Flow/Alpha=0.5; Last/Type=Pommel Direct");
  TekoInverse teko(library, k);
  const Dense x = sines(s.size(), 2);
  const Dense expected = inverse(blockDiagonal({shiftSplitting(s.k.part(0, 0, 20, 20)), s.block(2, 2)})) * x;
  EXPECT_LT(relativeError(applied(teko.op(), fields, x), expected), 1e-10);
  teko.rebuild(k);
  EXPECT_LT(relativeError(applied(teko.op(), fields, x), expected), 1e-10);
}

TEST(Nesting, TekosBlockGaussSeidelInsidePommel) {
  const Saddle s(Pattern::Pair, 2);
  const FieldDistributions fields = s.evenFields();
  const ParameterList library =
      asMain("Type=Pommel SS; Alpha=0.5; Application=Factored; Inverse Type=Sweep",
             "Sweep/Type=Block Gauss-Seidel; Sweep/Inverse Type=Exact; Exact/Type=Pommel Direct");
  Dense p = shiftSplitting(s.k);
  p.place(0, 14, Dense(14, 6));
  const Dense x = sines(s.size());
  EXPECT_LT(
      relativeError(applied(TekoInverse(library, s.blocked(s.k, fields)).op(), fields, x), inverse(p) * x),
      1e-10);
  EXPECT_TRUE(solved(solve(s.blocked(s.k, fields), fields, s.k, x,
                           parse("Inverse Type=Main").set("Inverse Factory Library", library))));
}

TEST(Nesting, PommelInsidePommel) {
  const Saddle s(Pattern::Pair, 3);
  const FieldDistributions fields = s.evenFields();
  const ParameterList library = asMain("Type=Pommel SS; Alpha=0.5; Application=Factored; Inverse Type=Again",
                                       "Again/Type=Pommel SS; Again/Alpha=0.5");
  const Dense x = sines(s.size());
  EXPECT_LT(relativeError(applied(TekoInverse(library, s.blocked(s.k, fields)).op(), fields, x),
                          2 * inverse(shiftSplitting(2 * shiftSplitting(s.k))) * x),
            1e-10);
}

}  // namespace
}  // namespace Pommel::Test
