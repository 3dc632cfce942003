#include <numeric>

#include "support/application.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

using Sizes = std::vector<long long>;
constexpr int side = 12;
constexpr int nodes = side * side;

/// Two velocities and a pressure at each node, in positive form, with a pressure Laplacian as stabilisation.
Sparse collocatedFlow(double wind = 0) {
  Sparse k(3 * nodes, 3 * nodes);
  for (int node = 0; node < nodes; ++node) {
    for (const auto& [axis, step] : {std::pair(0, 1), {0, -1}, {1, 1}, {1, -1}}) {
      const int place = (axis == 0 ? node % side : node / side) + step;
      const int other = node + step * (axis == 0 ? 1 : side);
      for (int c = 0; c < 3; ++c) k.rows[3 * node + c][3 * node + c] += c < 2 ? 1 : 0.05;
      if (place < 0 || place >= side) continue;
      for (int c = 0; c < 3; ++c) k.rows[3 * node + c][3 * other + c] = c < 2 ? wind * step - 1 : -0.05;
      k.rows[3 * node + axis][3 * other + 2] = k.rows[3 * node + 2][3 * other + axis] = 0.5 * step;
    }
  }
  return k;
}

Distribution byNode() {
  return {3 * nodes, [](int i) { return i / 3 * rankCount() / nodes; }};
}

Report expectFields(const Sparse& k, const Distribution& rows, const Sizes& sizes, const std::string& finding,
                    const std::string& settings = "", const Solver::Handler& handler = {}) {
  const Solution solution =
      solve(k, k.times(sines(k.size())), rows, parse("Inner=Multigrid;" + settings), handler);
  EXPECT_TRUE(solved(solution, 80));
  EXPECT_EQ(solution.report.blockSizes, sizes);
  EXPECT_TRUE(mentions(solution.report.findings, finding));
  return solution.report;
}

TEST(Structure, InterleavedSymmetricForm) {
  const Sparse k =
      collocatedFlow().changed([](int i, int, double value) { return i % 3 == 2 ? -value : value; });
  expectFields(k, byNode(), {2L * nodes, nodes}, "row signs + -");
}

TEST(Structure, StabilisedPositiveFormInAnyOrder) {
  std::vector<int> position(std::size_t{3} * nodes);
  std::iota(position.begin(), position.end(), 0);
  std::shuffle(position.begin(), position.end(), Random(1));
  expectFields(collocatedFlow(), byNode(), {2L * nodes, nodes}, "signs of the couplings");
  expectFields(collocatedFlow(0.5).permuted(position), Distribution(3 * nodes), {2L * nodes, nodes},
               "row signs + +");
}

TEST(Structure, DirichletRowsOfTheOppositeSign) {
  const auto fixed = [](int i) { return i < 3 * side && i % 3 < 2; };
  const Sparse k = collocatedFlow().changed([&](int i, int j, double value) {
    if (fixed(i)) return i == j ? 1.0 : 0.0;
    return i % 3 == 2 ? value : -value;
  });
  const Report report = expectFields(k, byNode(), {2L * nodes, nodes}, "row signs - +");
  EXPECT_TRUE(mentions(report.findings, text(2 * side, " Dirichlet rows in field 1")));
}

TEST(Structure, PressureFirst) {
  const Model stokes("stokes", 10);
  std::vector<int> position(stokes.size());
  for (int i = 0; i < stokes.size(); ++i) position[i] = (i + 100) % stokes.size();
  const Sparse k = stokes.k.permuted(position);
  expectFields(k, Distribution(k.size()), {180, 100}, "zeros on the diagonal");
  expectFields(k, Distribution(k.size()), {180, 100}, "in the order 2, 1", "Block Sizes=100,180");
}

TEST(Structure, StrideAndLabels) {
  for (const std::string stride : {"3", "2,1"})
    expectFields(collocatedFlow(), byNode(), {2L * nodes, nodes}, "given stride", "Stride=" + stride);
  Dense labels(3 * nodes, 1);
  for (int i = 0; i < 3 * nodes; ++i) labels(i) = i % 3 == 2 ? 7 : 3;
  const auto handler = [&] {
    return Auxiliary().setVectors("Field Labels", byNode().scatter(labels)).handler();
  };
  expectFields(collocatedFlow(), byNode(), {2L * nodes, nodes}, "given labels", "", handler());
  labels(3 * nodes - 1) = 0.5;
  EXPECT_TRUE(
      refuses([&] { Solver(distribute(collocatedFlow(), byNode()), {}, handler()); }, "must be integers"));
}

TEST(Structure, TekosStridedBlocking) {
  const Sparse k = collocatedFlow();
  expectFields(k, byNode(), {2L * nodes, nodes}, "stride", "Strided Blocking=2 1");
  // The components of the velocity are joined, and a lone number gives only the nodes.
  for (const std::string blocking : {"1 1 1", "3"})
    expectFields(k, byNode(), {2L * nodes, nodes}, text("2 components, at ", nodes, " nodes"),
                 "Strided Blocking=" + blocking);

  // Where Teko's users write it. The refusal shows that the key has arrived.
  ParameterList list = underBelos("Type=Pommel Gauge");
  const auto run = [&](const std::string& blocking) {
    list.sublist("Preconditioner Types").sublist("Teko").set("Strided Blocking", blocking);
    return solveWithStratimikos(list, matrixOp(k, byNode(), byNode()), {byNode()}, sines(k.size()));
  };
  EXPECT_TRUE(refuses([&] { run("1 1 1"); }, "stride"));
}

TEST(Structure, BlocksThatAreComponentsAreJoined) {
  std::vector<int> byComponent(std::size_t{3} * nodes);
  for (int i = 0; i < 3 * nodes; ++i) byComponent[i] = i % 3 * nodes + i / 3;
  const Dense k = collocatedFlow().permuted(byComponent).dense();
  const Distribution each(nodes);
  std::vector<std::vector<LinearOp>> blocks(3);
  for (int block = 0; block < 9; ++block)
    blocks[block / 3].push_back(
        matrixOp(k.part(block / 3 * nodes, block % 3 * nodes, nodes, nodes), each, each));
  const Solution solution =
      solve(blockedOp(blocks), {each, each, each}, k, k * sines(3 * nodes), parse("Inner=Multigrid"));
  EXPECT_TRUE(solved(solution, 80));
  EXPECT_EQ(solution.report.blockSizes, (Sizes{2L * nodes, nodes}));
}

TEST(Structure, MultipliersThatFixOneUnknownAreEliminated) {
  const Model flow("stokes", 24);
  constexpr int fixed = 40;
  Sparse k = flow.k;
  k.rows.resize(k.columns += fixed);
  for (int i = 0; i < fixed; ++i) k.rows[flow.size() + i][i] = k.rows[i][flow.size() + i] = 1 + i % 3;
  // A pair must lie on one rank.
  const Distribution rows(k.size(), [&](int i) { return i % flow.size() * rankCount() / flow.size(); });
  const Solution solution = solve(k, k.times(sines(k.size())), rows, parse("Inner=Multigrid"));
  EXPECT_TRUE(solved(solution, 60));
  EXPECT_TRUE(mentions(solution.report.findings, "are eliminated exactly"));
}

TEST(Structure, BubblesAreEliminated) {
  // Each is seen only by two pressures.
  const Model flow("stokes", 24);
  Sparse k = flow.k;
  for (int pressure = flow.leading(); pressure + 1 < flow.size(); ++pressure) {
    const int bubble = k.columns++;
    const double link = std::abs(k.rows[pressure].begin()->second);
    k.rows.push_back({{bubble, k.rows[0].at(0)}, {pressure, link}, {pressure + 1, -link}});
    k.rows[pressure][bubble] = link;
    k.rows[pressure + 1][bubble] = -link;
  }
  const Solution solution =
      solve(k, k.times(sines(k.size())), Distribution(k.size()), parse("Inner=Multigrid"));
  EXPECT_TRUE(solved(solution, 80));
  EXPECT_TRUE(mentions(solution.report.findings, text(k.size() - flow.size(), " unknowns within cells")));
}

TEST(Structure, WithoutASplitItSaysSoAndStillSolves) {
  const Sparse k =
      collocatedFlow().changed([](int i, int j, double value) { return i % 3 == j % 3 ? value : 0; });
  expectFields(k, byNode(), {3L * nodes}, "no split");
}

TEST(Structure, ThreeFieldShapes) {
  for (const std::string shape : {"arrow", "chain"}) {
    const Model model("stokes-" + shape, 10);
    EXPECT_EQ(expectFields(model.k, model.distribution, {200, 100, 100}, shape).shape, shape);
  }
}

TEST(NullSpace, TheConstantPressureIsFoundAndLeftOut) {
  const Model stokes("stokes", 12);
  for (const std::string inner : {"Exact", "Multigrid"}) {
    Solver solver = stokes.solver(parse("Inner=" + inner));
    const Solution solution =
        solveWith(solver, stokes.k, stokes.b, stokes.distribution, Dense(stokes.size(), 1, 1));
    EXPECT_TRUE(solved(solution));
    EXPECT_TRUE(mentions(solution.report.findings, "constant in field 2 is a null vector"));
    EXPECT_NEAR((Dense(1, 144, 1) * solution.x.part(stokes.leading(), 0, 144, 1))(0), 0,
                1e-12 * frobenius(solution.x));
  }
}

/// Stokes flow with each pressure in units of its own, so that the null vector is no constant.
struct UnevenStokes : Model {
  UnevenStokes() : Model("stokes", 12), mode(size(), 1) {
    const auto unit = [&](int i) { return i < leading() ? 1 : 1.5 + std::sin(i); };
    k = k.changed([&](int i, int j, double value) { return unit(i) * value * unit(j); });
    for (int i = leading(); i < size(); ++i) mode(i) = 1 / unit(i);
    mode = 1 / frobenius(mode) * mode;
    b = k.times(sines(size()));
  }
  Solver::Handler supplying(const Dense& vectors) const {
    return Auxiliary().setVectors("Null Space", distribution.scatter(vectors)).handler();
  }
  Dense mode;
};

TEST(NullSpace, ASuppliedVectorIsCheckedAndLeftOut) {
  const UnevenStokes s;
  for (const std::string inner : {"Exact", "Multigrid"}) {
    const Solution solution = solve(s.k, s.b, s.distribution, parse("Inner=" + inner), s.supplying(s.mode));
    EXPECT_TRUE(solved(solution));
    EXPECT_NEAR((transpose(s.mode) * solution.x)(0), 0, 1e-12 * frobenius(solution.x));
  }
  EXPECT_TRUE(refuses([&] { solve(s.k, s.b, s.distribution, {}, s.supplying(sines(s.size()))); },
                      "not a null vector"));
}

TEST(NullSpace, AnInconsistentRightHandSideGetsTheLeastSquaresSolution) {
  const Model stokes("stokes", 12);
  Dense b = stokes.b;
  for (int i = stokes.leading(); i < stokes.size(); ++i) b(i) += 1;
  for (const std::string inner : {"Exact", "Multigrid"}) {
    const Solution solution = solve(stokes.k, b, stokes.distribution, parse("Inner=" + inner));
    EXPECT_TRUE(failed(solution, "right-hand side is inconsistent"));
    EXPECT_NEAR(solution.residual, 12 / frobenius(b), 1e-8);
  }
}

TEST(NullSpace, InconsistencyIsReportedWhereTheNullVectorIsNoConstant) {
  const UnevenStokes s;
  for (const double share : {0.1, 1e-5}) {
    for (const std::string inner : {"Auto", "Multigrid"}) {
      for (const Solver::Handler& handler : {Solver::Handler(), s.supplying(s.mode)}) {
        SCOPED_TRACE(text(share, " ", inner, handler.is_null() ? "" : ", supplied"));
        const Solution solution = solve(s.k, s.b + share * frobenius(s.b) * s.mode, s.distribution,
                                        parse("Inner=" + inner), handler);
        EXPECT_TRUE(failed(solution, "right-hand side is inconsistent"));
        EXPECT_LT(solution.residual, 1.5 * share);
      }
    }
  }
}

TEST(NullSpace, RedundantConstraintsAreSolvedUnlessTheyContradictEachOther) {
  Saddle s(Pattern::Pair, 1);
  Dense constraints = s.block(1, 0);
  constraints.place(5, 0, constraints.part(0, 0, 1, 14) + 2 * constraints.part(1, 0, 1, 14));
  s.setBlock(1, 0, constraints);
  s.setBlock(0, 1, transpose(constraints));
  for (const std::string settings : {"", "Inner=Multigrid", "Type=gss", "Type=igsi", "Type=augmented"}) {
    SCOPED_TRACE(settings);
    Dense b = s.k * sines(s.size());
    EXPECT_TRUE(solved(solve(s.k, b, Distribution(s.size()), parse(settings))));
    b(s.size() - 1) += 1;
    EXPECT_TRUE(
        failed(solve(s.k, b, Distribution(s.size()), parse(settings)), "right-hand side is inconsistent"));
  }
}

}  // namespace
}  // namespace Pommel::Test
