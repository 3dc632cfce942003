// Newton and time loops, and several solvers in one program.
#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include "support/model.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

/// The matrix with its leading block multiplied by `factor`, and a wind added to it.
Sparse nextStep(const Model& model, double factor, double wind = 0) {
  return model.k.changed([&](int i, int j, double value) {
    return std::max(i, j) < model.leading() ? factor * value * (1 + (i == j ? 0 : (i < j ? wind : -wind)))
                                            : value;
  });
}

TEST(Rebuild, FollowsNewValuesWithEveryKindOfMethod) {
  const Model stokes("stokes", 12);
  const Sparse next = nextStep(stokes, 3, 0.05);
  for (const std::string settings :
       {"", "Inner=Multigrid", "Type=gss; Inner=Exact", "Type=dpss; Inner=Multigrid",
        "Type=igsi; Inner=Multigrid", "Type=augmented; Inner=Multigrid",
        "Type=improved-pss; Alpha=300; Inner=Multigrid", "Type=rss; Inverse Type=MueLu",
        "Type=rss; Inverse Type=Belos", "Type=rss; Inner=Multigrid; Schur=Commutator"}) {
    SCOPED_TRACE(settings);
    Solver solver = stokes.solver(parse(settings));
    const auto parameters = solver.report().parameters;
    solver.rebuild(distribute(next, stokes.distribution));
    const Report fresh = solve(next, stokes.b, stokes.distribution, parse(settings)).report;
    EXPECT_TRUE(solved(solveWith(solver, next, stokes.b, stokes.distribution), 3 * fresh.iterations / 2 + 2));
    EXPECT_EQ(solver.report().parameters, parameters);
  }
}

TEST(Rebuild, ThroughTekoGivesTheOperatorOfTheNewMatrix) {
  const Saddle first(Pattern::Chain, 1);
  const Saddle second(Pattern::Chain, 2, {true, true, true});
  const FieldDistributions fields = first.evenFields();
  const Dense x = sines(first.size());
  for (const std::string application : {"Factored", "Constraints First", "Leading First"}) {
    TekoInverse teko(asMain("Type=Pommel GSS; Alpha=0.5; Beta=0.25; Inner=Exact; Application=" + application),
                     first.blocked(first.k, fields));
    const LinearOp held = teko.op();
    teko.rebuild(second.blocked(second.k, fields));
    EXPECT_LT(relativeError(applied(held, fields, x),
                            2 * inverse(second.perField({0.5, 0.5, 0.25}) + second.k) * x),
              1e-10)
        << application;
  }
}

TEST(Rebuild, FollowsEveryChangeOfValuesSignsAndPattern) {
  const Saddle s(Pattern::Pair, 5);
  const Distribution rows(s.size(), [](int i) { return i % rankCount(); });
  const Dense x = sines(s.size());
  Solver solver(distribute(s.k, rows), parse("Type=ss; Alpha=0.5"));
  Dense wider = s.k;
  wider.place(0, 0, s.k.part(0, 0, 5, 5) + Dense(5, 5, 0.1));
  for (const Dense& k : {s.k, 2 * s.k, wider, 3 * wider, s.k}) {
    for (const Dense& signs : {s.perField({1, 1}), s.perField({1, -1}), s.perField({1, -1})}) {
      solver.rebuild(distribute(signs * k, rows));
      EXPECT_LT(relativeError(applied(*solver.preconditioner(), rows, x),
                              2 * inverse(0.5 * identity(s.size()) + k) * signs * x),
                1e-10);
    }
  }
}

TEST(Rebuild, FollowsStoredZerosThatComeAndGo) {
  const Saddle s(Pattern::Pair, 7);
  const Distribution rows(s.size(), [](int i) { return i % rankCount(); });
  const Dense x = sines(s.size());
  Solver solver(distribute(s.k, rows), parse("Type=ss; Alpha=0.5"));
  for (const int gone : {0, 0, 1, 1, 2, 9, 9, 0, 1}) {
    const Sparse k = Sparse(s.k).changed([&](int i, int j, double value) {
      return i != j && std::max(i, j) < 14 && (i + j) % 5 == gone ? 0 : (1 + 0.1 * gone) * value;
    });
    solver.rebuild(distribute(k, rows));
    const Dense shifted = 0.5 * identity(s.size()) + k.dense();
    EXPECT_LT(relativeError(applied(*solver.preconditioner(), rows, x), 2 * inverse(shifted) * x), 1e-10)
        << gone;
  }
}

TEST(Rebuild, ThatFailsLeavesTheSolverAsItWas) {
  const Model stokes("stokes", 12);
  Solver solver = stokes.solver(parse("Inner=Multigrid"));
  EXPECT_TRUE(
      refuses([&] { solver.rebuild(distribute(nextStep(stokes, NAN), stokes.distribution)); }, "NaN"));
  EXPECT_TRUE(solved(solveWith(solver, stokes.k, stokes.b, stokes.distribution), 30));
}

TEST(Rebuild, CopesWithAnotherLeadingFieldAndRefusesOtherUnknowns) {
  Saddle s(Pattern::Pair, 3, {false, false, true});
  const Distribution rows(s.size());
  Solver solver(distribute(s.k, rows),
                parse("Block Sizes=14,6; Type=gss; Inner=Multigrid; Alpha=0.1; Beta=0.1"));
  s.setBlock(0, 0, Dense(14, 14));
  solver.rebuild(distribute(s.k, rows));
  EXPECT_TRUE(solved(solveWith(solver, s.k, s.k * sines(s.size()), rows)));
  EXPECT_TRUE(refuses([&] { solver.rebuild(distribute(identity(5), Distribution(5))); }, "same unknowns"));
}

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
/// The bytes by which the heap grows over 200 calls, after a few that fill caches.
double heapGrowth(const std::function<void()>& step) {
  const auto heap = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
  for (int i = 0; i < 10; ++i) step();
  const double before = heap();
  for (int i = 0; i < 200; ++i) step();
  return heap() - before;
}

TEST(Rebuild, MemoryStaysFlat) {
  const Model stokes("stokes", 8);
  // A leak of one vector in each rebuild would be twice this on three ranks.
  constexpr double allowance = 200 * 200;
  for (const std::string inner : {"Exact", "Multigrid"}) {
    // MUMPS polls for messages, which is slow on ranks that share cores.
    if (inner == "Exact" && rankCount() > 1) continue;
    Solver solver = stokes.solver(parse("Maximum Iterations=1; Inner=" + inner));
    EXPECT_LT(heapGrowth([&] {
                solver.rebuild(stokes.problem.matrix);
                solveWith(solver, stokes.k, stokes.b, stokes.distribution);
              }),
              allowance)
        << inner;
  }
  const LinearOp k = matrixOp(stokes.k, stokes.distribution, stokes.distribution);
  TekoInverse teko(asMain("Type=Pommel Auto; Inner=Multigrid"), k);
  EXPECT_LT(heapGrowth([&] { teko.rebuild(k); }), allowance);
}

TEST(Rebuild, MemoryStaysFlatOverAThousandLaggedSolves) {
  const Model stokes("stokes", 6);
  Solver solver = stokes.solver(parse("Inner=Multigrid"));
  Random random(1);
  int step = 0;
  const auto fiveSolves = [&] {
    for (int i = 0; i < 5; ++i) {
      const Sparse k = nextStep(stokes, 2 + std::sin(0.1 * ++step));
      solver.rebuild(distribute(k, stokes.distribution));
      solveWith(solver, k, k.times(randomDense(k.size(), 1, random)), stokes.distribution);
    }
  };
  // A leak of one vector in each solve would be thrice this on three ranks.
  EXPECT_LT(heapGrowth(fiveSolves), 1000 * 100);
  EXPECT_TRUE(solver.report().converged);
}
#endif

TEST(Solve, SeveralRightHandSidesAndInitialGuesses) {
  const Model stokes("stokes", 12);
  Dense b = stokes.k.times(sines(stokes.size(), 3));
  b.place(0, 1, Dense(stokes.size(), 1));
  Solver solver = stokes.solver(parse("Inner=Multigrid"));
  const Solution cold = solveWith(solver, stokes.k, b, stokes.distribution);
  EXPECT_TRUE(solved(cold));
  EXPECT_TRUE(solved(solveWith(solver, stokes.k, b, stokes.distribution, cold.x), 0));
  EXPECT_TRUE(solved(solveWith(solver, stokes.k, b, stokes.distribution, 1.0001 * cold.x),
                     2 * cold.report.iterations / 3));
}

TEST(Solve, ThePreconditionerIsATpetraOperatorThatOutlivesItsSolver) {
  const Saddle s(Pattern::Pair, 4);
  const Distribution rows(s.size(), [](int i) { return i % rankCount(); });
  const Dense signs = s.perField({1, -1});
  const RCP<TpetraOperator> p =
      Solver(distribute(signs * s.k, rows), parse("Type=ss; Alpha=0.5")).preconditioner();
  const Dense x = sines(s.size(), 3);
  const Dense expected = 2 * inverse(0.5 * identity(s.size()) + s.k) * signs * x;
  EXPECT_LT(relativeError(applied(*p, rows, x, 2, -3, 5 * x), 2 * expected - 15 * x), 1e-10);
  EXPECT_LT(relativeError(applied(*p, rows, x, 1, 0, NAN * x), expected), 1e-10);
}

TEST(SeveralSolvers, DoNotDisturbEachOther) {
  const Model stokes("stokes", 10);
  const Model chain("stokes-chain", 6);
  Solver first = stokes.solver(parse("Type=igsi; Inverse Type 1=In", "In/Type=Ifpack2"));
  const Solution alone = solveWith(first, stokes.k, stokes.b, stokes.distribution);
  Solver second = chain.solver(parse("Type=gss; Inverse Type=In", "In/Type=Pommel Direct"));
  EXPECT_TRUE(solved(solveWith(second, chain.k, chain.b, chain.distribution)));
  EXPECT_EQ(relativeError(solveWith(first, stokes.k, stokes.b, stokes.distribution).x, alone.x), 0);
  EXPECT_TRUE(mentions(first.report().tree, "Ifpack2"));
  EXPECT_FALSE(mentions(second.report().tree, "Ifpack2"));
}

TEST(SeveralSolvers, RunOnSubCommunicators) {
  const int colour = rank() % 2;
  const std::vector<Model> models{{"stokes", 20}, {"oseen", 8}};
  const Model& model = models[colour];
  const Distribution rows(model.size(), subCommunicator(colour));
  // One group does less, so a call on the whole world would hang.
  std::vector<std::string> settings{"Inner=Exact"};
  if (colour == 0)
    settings = {"Inner=Multigrid", "Inner=Exact", "Inverse Type 1=MueLu", "Inverse Type 1=Amesos2"};
  for (const std::string& line : settings)
    EXPECT_TRUE(solved(solve(model.k, model.b, rows, parse(line)))) << line;
}

}  // namespace
}  // namespace Pommel::Test
