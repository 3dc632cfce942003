// Other ways to hand over the same system must not cost much more.
#include <algorithm>
#include <numeric>

#include "support/model.hpp"
#include "support/quadratic_solid.hpp"

namespace Pommel::Test {
namespace {

int stepsAllowedBeside(const Solution& plain) { return static_cast<int>(1.3 * plain.report.iterations) + 3; }

using Disguise = std::function<Sparse(const Model&, Random&)>;

Sparse withTinyDiagonal(const Model& model, double share) {
  Sparse k = model.k;
  for (int i = model.leading(); i < k.size(); ++i) {
    double pivot = 0;
    for (const auto& [j, value] : model.k.rows[i])
      pivot += j < model.leading() ? value * value / model.k.rows[j].at(j) : 0;
    k.rows[i][i] += share * pivot;
  }
  return k;
}

Sparse withUnusedUnknowns(const Sparse& k, int every) {
  const auto place = [&](int i) { return i + i / every + 1; };
  Sparse padded(place(k.size()), place(k.size()));
  for (int i = 0; i < k.size(); ++i) {
    for (const auto& [j, value] : k.rows[i]) padded.rows[place(i)][place(j)] = value;
  }
  return padded;
}

std::map<std::string, Disguise> disguises() {
  return {
      {"a tiny positive diagonal", [](const Model& m, Random&) { return withTinyDiagonal(m, 1e-11); }},
      {"a tiny negative diagonal", [](const Model& m, Random&) { return withTinyDiagonal(m, -1e-11); }},
      {"unused unknowns", [](const Model& m, Random&) { return withUnusedUnknowns(m.k, 7); }},
      {"negated",
       [](const Model& m, Random&) { return m.k.changed([](int, int, double value) { return -value; }); }},
      {"constraints first",
       [](const Model& m, Random&) {
         std::vector<int> position(m.size());
         for (int i = 0; i < m.size(); ++i) position[i] = (i + m.size() - m.leading()) % m.size();
         return m.k.permuted(position);
       }},
      {"eight digits",
       [](const Model& m, Random& random) {
         return m.k.changed([&](int i, int j, double value) {
           return std::max(i, j) < m.leading() ? value * (1 + 1e-8 * uniform(random)) : value;
         });
       }},
      {"other units",
       [](const Model& m, Random& random) {
         const double unit = std::pow(10.0, uniform(random, 1, 2));
         return m.k.changed([&](int i, int j, double value) {
           return (i < m.leading() ? 1 : -unit) * value * (j < m.leading() ? 1 : unit);
         });
       }},
  };
}

/// Each rank gets some layers of a breadth-first search, and so a region of the mesh.
Distribution regionsOf(const Sparse& k) {
  std::vector<int> owners(k.size(), -1);
  std::vector<int> queue;
  const auto reach = [&](int i) {
    if (owners[i] >= 0) return;
    owners[i] = static_cast<int>(queue.size()) * rankCount() / k.size();
    queue.push_back(i);
  };
  const auto isLinked = [](const auto& row) { return row.size() > 1; };
  reach(static_cast<int>(std::find_if(k.rows.begin(), k.rows.end(), isLinked) - k.rows.begin()));
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const auto& entry : k.rows[queue[next]]) reach(entry.first);
  }
  return {k.size(), [&](int i) { return std::max(owners[i], 0); }};
}

Solution solveByMultigrid(const Sparse& k) {
  return solve(k, k.times(sines(k.size())), regionsOf(k), parse("Inner=Multigrid"));
}

TEST(Disguises, CostFewSteps) {
  Random random(19);
  for (const Model& model : {Model("stokes", 32), Model("stokes", 12, taylorHood()), Model("tet-stokes", 3),
                             Model("tet-supg", 6)}) {
    const Solution plain = solveByMultigrid(model.k);
    for (const auto& [name, disguise] : disguises()) {
      const Solution disguised = solveByMultigrid(disguise(model, random));
      EXPECT_TRUE(solved(disguised, stepsAllowedBeside(plain))) << model.problem.description << ", " << name;
      EXPECT_EQ(disguised.report.shape, plain.report.shape) << model.problem.description << ", " << name;
    }
  }
}

TEST(Disguises, ARegularMeshIsAsEasyAsAJitteredOne) {
  for (QuadraticSolid solid : {QuadraticSolid{2, true, 40, 6}, {3, true, 8, 2}, {3, false, 8, 2}}) {
    const Distribution slabs(solid.dimension * solid.nodeCount(),
                             [&](int i) { return i / solid.dimension * rankCount() / solid.nodeCount(); });
    const auto bend = [&](const Sparse& k) {
      return solve(k, k.times(sines(k.size())), slabs, parse("Inner=Multigrid"));
    };
    const Sparse regular = solid.stiffness();
    Sparse pruned(regular.size(), regular.size());
    for (int i = 0; i < regular.size(); ++i) {
      for (const auto& [j, value] : regular.rows[i]) {
        if (std::abs(value) > 1e-12) pruned.rows[i][j] = value;
      }
    }
    solid.jitter = 0.08;
    const Solution jittered = bend(solid.stiffness());
    EXPECT_TRUE(solved(jittered, 60));
    for (const Solution& solution : {bend(regular), bend(pruned)}) {
      EXPECT_TRUE(solved(solution, stepsAllowedBeside(jittered)));
      EXPECT_TRUE(mentions(solution.report.findings,
                           text(solid.dimension, " components, at ", solid.nodeCount(), " nodes")));
    }
  }
}

TEST(Disguises, UnusedUnknownsAreSetAside) {
  const Sparse k = withUnusedUnknowns(Model("stokes", 8).k, 50);
  Dense b = k.times(sines(k.size()));
  const Solution solution = solve(k, b, Distribution(k.size()));
  EXPECT_TRUE(solved(solution));
  EXPECT_TRUE(mentions(solution.report.findings, "4 unknowns are unused"));
  EXPECT_EQ(solution.x(51), 0);
  b(51) = 1;
  EXPECT_TRUE(failed(solve(k, b, Distribution(k.size())), "not zero in row 52"));
}

}  // namespace
}  // namespace Pommel::Test
