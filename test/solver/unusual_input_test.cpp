// Input that is valid, though block preconditioners are known to fail on it.
#include "pommel/base/work.hpp"
#include "support/model.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

const std::vector<std::string> bothPaths{"Inner=Exact", "Inner=Multigrid"};

void expectSolved(const Sparse& k, const Distribution& rows,
                  const std::vector<std::string>& settings = bothPaths, int iterations = 100) {
  for (const std::string& line : settings)
    EXPECT_TRUE(solved(solve(k, k.times(sines(k.size())), rows, parse(line)), iterations)) << line;
}

TEST(Distribution, ARankOwnsNoRowsOfABlockOrNoneAtAll) {
  const Model stokes("stokes", 20);
  const int last = rankCount() - 1;
  const std::vector<std::string> settings{
      "Inner=Exact", "Inner=Multigrid", "Type=igsi; Inverse Type=MueLu; Weight=Diagonal",
      "Type=augmented; Inner=Multigrid", "Type=rss; Inner=Multigrid; Schur=Commutator"};
  expectSolved(stokes.k, Distribution(stokes.size(), [&](int i) { return i < stokes.leading() ? 0 : last; }),
               settings);
  expectSolved(stokes.k, Distribution(stokes.size(), [&](int) { return last; }), settings);
}

TEST(Distribution, BlocksLiveOnDifferentRanks) {
  const Saddle s(Pattern::Chain, 1);
  FieldDistributions fields;
  for (int f = 0; f < 3; ++f) fields.emplace_back(s.sizes[f], [&](int) { return (f + 1) % rankCount(); });
  for (const std::string& settings : bothPaths)
    EXPECT_TRUE(solved(solve(s.blocked(s.k, fields), fields, s.k, sines(s.size(), 2), parse(settings))));
}

TEST(Distribution, IdsHaveGapsAreHugeStartAtOneOrDescend) {
  const Model stokes("stokes", 8);
  const auto owner = [](int i) { return i / 5 % rankCount(); };
  const std::vector<std::string> settings{"Inner=Exact", "Inner=Multigrid", "Block Sizes=112,64; Type=gss",
                                          "Inverse Type 1=Amesos2"};
  const std::vector<Distribution::Numbering> numberings{
      [](int i) { return i + 1; }, [](int i) { return 3 * i + i % 2; },
      [](int i) {
        return (GlobalOrdinal{1} << (sizeof(GlobalOrdinal) > 4 ? 40 : 30)) + 7 * GlobalOrdinal{i};
      }};
  for (const auto& numbering : numberings) {
    const Distribution rows(stokes.size(), owner, numbering);
    expectSolved(stokes.k, rows, settings);
    EXPECT_TRUE(mentions(solve(stokes.k, stokes.b, rows, parse("Block Sizes=112,64")).report.findings,
                         "constant in field 2"));
  }
  expectSolved(stokes.k, Distribution(stokes.size(), owner, [](int i) { return 1000 - i; }));
}

TEST(Distribution, RowsOverlap) {
  const Saddle s(Pattern::Pair, 2);
  const Distribution rows(s.size());
  Solver solver(distributeOverlapping(s.k, rows));
  EXPECT_TRUE(solved(solveWith(solver, s.k, sines(s.size()), rows), 3));
}

TEST(Distribution, DiagonalEntriesAreStoredOnSomeRanksOnly) {
  const Model stokes("stokes", 8);
  const Distribution rows(stokes.size(), [](int i) { return i % rankCount(); });
  for (const double value : {0.0, -1e-3}) {
    Sparse k = stokes.k;
    for (int i = stokes.leading(); i < k.size(); ++i) {
      if (i % 6 == 0) k.rows[i][i] = value;
    }
    expectSolved(k, rows,
                 {"Inner=Exact", "Inner=Multigrid", "Block Sizes=112,64; Type=gss; Inner=Multigrid"});
  }
}

TEST(Blocks, MayBeScaledTransposedSummedMultipliedOrNested) {
  const Saddle s(Pattern::Arrow, 3, {true, false, false});
  const FieldDistributions fields = s.evenFields();
  const auto op = [&](const Dense& a, int i, int j) { return matrixOp(a, fields[i], fields[j]); };
  const Dense a = s.block(0, 0);
  const Dense weights = sines(4) + Dense(4, 1, 2);
  const Dense rest = s.block(2, 2) - diagonalPart(weights * Dense(1, 4, 1));
  const LinearOp b = op(s.block(1, 0), 1, 0);
  const LinearOp leading =
      sumOp(adjointOp(op(transpose(a) - 2 * identity(14), 0, 0)), scaledOp(2, identityOp(fields[0])));
  const LinearOp upper = productOp(op(a, 0, 0), op(inverse(a), 0, 0), op(s.block(0, 2), 0, 2));
  const LinearOp lower = scaledOp(0.5, op(2 * s.block(2, 0), 2, 0));
  const LinearOp corner = sumOp(op(rest, 2, 2), diagonalOp(weights, fields[2]));
  const LinearOp bt = scaledOp(-1, adjointOp(b));
  const LinearOp table =
      blockedOp({{leading, bt, upper}, {b, zeroOp(fields[1], fields[1]), {}}, {lower, {}, corner}});
  const LinearOp nested =
      blockedOp({{leading, blockedOp({{bt, upper}})},
                 {blockedOp({{b}, {lower}}), blockedOp({{zeroOp(fields[1], fields[1]), {}}, {{}, corner}})}});
  const Dense x = sines(s.size(), 2);
  const auto expectShiftedInverse = [&](const LinearOp& k, const Dense& dense) {
    const TekoInverse teko(asMain("Type=Pommel SS; Alpha=0.5; Inner=Exact"), k);
    EXPECT_LT(relativeError(applied(teko.op(), fields, x), 2 * inverse(0.5 * identity(s.size()) + dense) * x),
              1e-10);
    EXPECT_TRUE(solved(solve(k, fields, dense, x), 3));
  };
  expectShiftedInverse(table, s.k);
  expectShiftedInverse(nested, s.k);
  EXPECT_TRUE(solved(solve(scaledOp(-3, table), fields, -3 * s.k, x), 3));
  EXPECT_TRUE(solved(solve(adjointOp(table), fields, transpose(s.k), x), 3));
}

TEST(Blocks, TheFrontDoorTakesNullBlocksAndWholeVectors) {
  const Saddle s(Pattern::Pair, 4);
  const FieldDistributions fields = s.evenFields();
  const auto block = [&](int i, int j) { return distribute(s.block(i, j), fields[i], fields[j]); };
  Solver solver(Solver::Blocks{{block(0, 0), block(0, 1)}, {block(1, 0), Teuchos::null}});
  Distribution whole(solver.map());
  whole.own = fields[0].own;
  for (const int i : fields[1].own) whole.own.push_back(s.sizes[0] + i);
  EXPECT_TRUE(solved(solveWith(solver, s.k, sines(s.size()), whole), 3));
}

TEST(Blocks, AFieldMayHaveNoUnknowns) {
  const Saddle s(Pattern::Pair, 4);
  const FieldDistributions fields{Distribution(14), Distribution(0)};
  const LinearOp k = blockedOp(
      {{matrixOp(s.block(0, 0), fields[0], fields[0]), matrixOp(Dense(14, 0), fields[0], fields[1])},
       {matrixOp(Dense(0, 14), fields[1], fields[0]), {}}});
  for (const std::string settings :
       {"", "Inner=Multigrid", "Type=gss", "Type=igsi", "Type=augmented", "Type=hss"})
    EXPECT_TRUE(solved(solve(k, fields, s.block(0, 0), sines(14), parse(settings)))) << settings;
}

TEST(Blocks, TheLeadingOneMayBeDiagonalAllDirichletOrZero) {
  const std::vector<std::string> settings{"", "Inner=Multigrid", "Type=igsi; Inverse Type=MueLu",
                                          "Type=dpss; Inner=Multigrid"};
  Saddle s(Pattern::Pair, 5);
  s.setBlock(0, 0, diagonalPart(s.block(0, 0)));
  expectSolved(s.k, Distribution(s.size()), settings);

  Saddle fixed(Pattern::Pair, 5, {false, false, true});
  fixed.setBlock(0, 0, identity(14));
  fixed.setBlock(0, 1, Dense(14, 6));
  const FieldDistributions fields = fixed.evenFields();
  for (const std::string& line : settings)
    EXPECT_TRUE(solved(solve(fixed.blocked(fixed.k, fields), fields, fixed.k, sines(20), parse(line))))
        << line;

  const Dense coupling = s.block(0, 0) + 0.1 * sines(14, 14);
  expectSolved(fromBlocks({{{}, transpose(coupling)}, {coupling, {}}}), Distribution(28),
               {"", "Block Sizes=14,14"});
}

TEST(Blocks, OneDenseConstraintRow) {
  const Model stokes("stokes", 40);
  for (const bool onPressure : {true, false}) {
    SCOPED_TRACE(onPressure ? "mean pressure" : "mean velocity");
    Sparse k = stokes.k;
    const int last = k.columns++;
    k.rows.emplace_back();
    for (int i = 0; i < last; ++i) {
      if ((i >= stokes.leading()) == onPressure) k.rows[i][last] = k.rows[last][i] = 1 + 0.5 * std::sin(i);
    }
    const Distribution rows(k.size(), [&](int i) {
      return (i < stokes.leading() ? i % 1560 * 1600 / 1560 : (i - stokes.leading()) % 1600) * rankCount() /
             1600;
    });
    expectSolved(k, rows, {"", "Inner=Multigrid"});
    if (!onPressure) expectSolved(k, rows, {"Type=augmented; Inner=Multigrid"}, 200);
  }
}

TEST(RightHandSide, ZeroGivesZeroWhateverTheGuess) {
  const Model stokes("stokes", 6);
  for (const std::string krylov : {"GMRES", "BiCGSTAB", "MINRES", "Stationary"}) {
    Solver solver = stokes.solver(parse("Krylov=" + krylov));
    const Solution solution =
        solveWith(solver, stokes.k, 0 * stokes.b, stokes.distribution, sines(stokes.size()));
    EXPECT_TRUE(solved(solution, 0));
    EXPECT_EQ(frobenius(solution.x), 0);
  }
}

TEST(RightHandSide, ZeroStartsNoSearchForNullVectors) {
  const Model stokes("stokes", 16);
  Solver solver = stokes.solver(parse("Type=none"));
  const double before = workSoFar();
  EXPECT_TRUE(solved(solveWith(solver, stokes.k, 0 * stokes.b, stokes.distribution), 0));
  // Ten products with K, whose rows have at most seven entries.
  EXPECT_LT(workSoFar() - before, 10 * 7 * stokes.size());
}

TEST(RightHandSide, MayBeTinyOrHuge) {
  const Model stokes("stokes", 6);
  for (const std::string& settings : bothPaths) {
    for (const double size : {1e-200, 1e200}) {
      Solver solver = stokes.solver(parse(settings));
      EXPECT_TRUE(solved(
          solveWith(solver, stokes.k, size * stokes.b, stokes.distribution, size * sines(stokes.size())), 40))
          << size;
    }
  }
}

}  // namespace
}  // namespace Pommel::Test
