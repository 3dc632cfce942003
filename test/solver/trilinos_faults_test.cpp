// Faults of Trilinos 13.2 that give a wrong answer or a crash, and that must not show through Pommel.
#include "pommel/direct/direct.hpp"
#include "support/model.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

/// The velocity block of Stokes flow, which is large enough for MueLu to coarsen.
Sparse laplacian() {
  const Model stokes("stokes", 20);
  Sparse a = stokes.k;
  a.rows.resize(a.columns = stokes.leading());
  for (auto& row : a.rows) row.erase(row.lower_bound(a.columns), row.end());
  return a;
}

/// With one field and a vanishing shift, P⁻¹ is twice the inner solver.
LinearOp innerSolver(const std::string& settings, const Sparse& a, const Distribution& rows) {
  return TekoInverse(asMain("Type=Pommel SS; Alpha=1e-30; Inverse Type=In", settings),
                     matrixOp(a, rows, rows))
      .op();
}

Distribution withGaps(int size) {
  return {size, [=](int i) { return i * rankCount() / size; }, [](int i) { return 3 * i + 5; }};
}

TEST(TrilinosFaults, Klu2IsRightOnSeveralRanksAndWithGapsInTheIds) {
  const Sparse a = laplacian();
  const Dense x = sines(a.size());
  for (const Distribution& rows : {Distribution(a.size()), withGaps(a.size())})
    EXPECT_LT(relativeError(applied(innerSolver("In/Type=Amesos2", a, rows), {rows}, a.times(x)), 2 * x),
              1e-10);
}

TEST(TrilinosFaults, MueLusCoarseSolveIsRight) {
  Random random(1);
  const Dense a = randomDefinite(30, random);
  const Distribution rows = withGaps(30);
  EXPECT_LT(
      relativeError(applied(innerSolver("In/Type=MueLu", a, rows), {rows}, a * sines(30)), 2 * sines(30)),
      1e-10);
}

TEST(TrilinosFaults, AlphaBetaAndVectorsWorkAroundMueLu) {
  const Sparse a = laplacian();
  const Distribution rows(a.size());
  const LinearOp p = innerSolver("In/Type=MueLu", a, rows);
  const Dense x = sines(a.size());
  const Dense plain = applied(p, {rows}, x);
  EXPECT_LT(relativeError(a.times(plain), 2 * x), 0.5);
  EXPECT_LT(relativeError(applied(scaledOp(-1, p), {rows}, x), -plain), 1e-14);
  EXPECT_LT(relativeError(applied(p, {rows}, x, 3, 1e-3, x), 3 * plain + 1e-3 * x), 1e-14);
  EXPECT_LT(relativeError(appliedToVector(p, {rows}, x), plain), 1e-14);
}

TEST(TrilinosFaults, ADiagonalMatrixIsNotCoarsenedToNothing) {
  const Distribution rows(600);
  Sparse a(600, 600);
  for (int i = 0; i < 600; ++i) a.rows[i][i] = 4;
  // With a constraint, the rows are no Dirichlet rows, and reach the inner solver. P⁻¹K then has one
  // eigenvalue.
  Sparse k = a;
  k.rows.resize(++k.columns);
  for (int i = 0; i < 600; ++i) k.rows[i][600] = k.rows[600][i] = 1;
  EXPECT_TRUE(solved(solve(k, sines(601), Distribution(601), parse("Type=rss; Inverse Type=MueLu")), 2));
  const TekoInverse own(asMain("Type=Pommel Multigrid"), matrixOp(a, rows, rows));
  EXPECT_LT(relativeError(applied(own.op(), {rows}, sines(600)), 0.25 * sines(600)), 1e-6);
}

TEST(TrilinosFaults, TheTripleProductIsRightOnScaledAndAdjointOperands) {
  const Saddle s(Pattern::Pair, 2, {true, false, false});
  const FieldDistributions fields = s.evenFields();
  const Dense a = s.block(0, 0);
  const LinearOp b = matrixOp(0.25 * s.block(1, 0), fields[1], fields[0]);
  const LinearOp k = blockedOp({{scaledOp(2, adjointOp(matrixOp(0.5 * transpose(a), fields[0], fields[0]))),
                                 scaledOp(-4, adjointOp(b))},
                                {scaledOp(4, b), {}}});
  const TekoInverse teko(asMain("Type=Pommel Uzawa; Tau=1; Weight=Product; Inverse Type=Amesos2"), k);
  const Dense p =
      fromBlocks({{a, {}}, {s.block(1, 0), -s.block(1, 0) * inverse(diagonalPart(a)) * s.block(0, 1)}});
  EXPECT_LT(relativeError(applied(teko.op(), fields, sines(20)), inverse(p) * sines(20)), 1e-10);
}

TEST(TrilinosFaults, AZeroOnTheDiagonalGivesNoInf) {
  Saddle s(Pattern::Pair, 3);
  s.k(2, 2) = 0;
  const FieldDistributions fields = s.evenFields();
  for (const std::string settings :
       {"Type=igsi; Weight=Diagonal", "Type=igsi; Weight=Product", "Type=igsi; Weight=Commutator",
        "Type=igsi; Weight=Fitted", "Type=augmented", "Type=dpss", "Inner=Multigrid"})
    EXPECT_TRUE(solved(solve(s.blocked(s.k, fields), fields, s.k, sines(20), parse(settings)), 40))
        << settings;
}

TEST(TrilinosFaults, GmresDoesNotStallWhenARankOwnsNoRowsOfABlock) {
  const Saddle s(Pattern::Pair, 4);
  const FieldDistributions fields{Distribution(14), Distribution(6, [](int) { return 0; })};
  const LinearOp k = s.blocked(s.k, fields);
  const ParameterList list = parse("Type=igsi; Weight=Diagonal");
  EXPECT_TRUE(solved(solve(k, fields, s.k, sines(20), list), 7));
  // Stratimikos's own GMRES does stall on these vectors, with any preconditioner. Its BiCGStab does not.
  const ParameterList exported =
      Solver::fromThyra(k, ParameterList(list).set("Krylov", "BiCGSTAB")).exportParameters();
  const StratimikosResult theirs = solveWithStratimikos(exported, k, fields, sines(20));
  EXPECT_LT(relativeError(s.k * theirs.x, sines(20)), 1e-8);
  EXPECT_LE(theirs.iterations, 10);
}

TEST(TrilinosFaults, StridedBlockingIsNotNeededForAFlatMatrix) {
  const Model stokes("stokes", 6);
  ParameterList list = stokes.solver().exportParameters();
  list.sublist("Preconditioner Types").sublist("Teko").set("Strided Blocking", "2 1");
  const StratimikosResult result = solveWithStratimikos(
      list, matrixOp(stokes.k, stokes.distribution, stokes.distribution), {stokes.distribution}, stokes.b);
  EXPECT_LT(relativeError(stokes.k.times(result.x), stokes.b), 1e-8);
}

TEST(TrilinosFaults, MumpsGetsTheWorkspaceThatPivotingNeeds) {
  if (!hasMumps()) GTEST_SKIP() << "built without MUMPS";
  const Model chain("stokes-chain", 32);
  const TekoInverse mumps(asMain("Type=Pommel MUMPS"),
                          matrixOp(chain.k, chain.distribution, chain.distribution));
  EXPECT_LT(relativeError(chain.k.times(applied(mumps.op(), {chain.distribution}, chain.b)), chain.b), 1e-8);
}

}  // namespace
}  // namespace Pommel::Test
