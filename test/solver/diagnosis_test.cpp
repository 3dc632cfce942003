#include "pommel/diagnosis/diagnosis.hpp"

#include "pommel/extension.hpp"
#include "support/edge_elements.hpp"
#include "support/model.hpp"

namespace Pommel::Test {
namespace {

using Constraints = Diagnosis::Constraints;
using Element = Diagnosis::Element;

Diagnosis diagnosisOf(const Sparse& k, const Distribution& rows) {
  return diagnose(System(matrixOp(k, rows, rows), Settings(), Requests({}, world())));
}
Diagnosis diagnosisOf(const Sparse& k) { return diagnosisOf(k, Distribution(k.size())); }
Diagnosis diagnosisOf(const Model& model) { return diagnosisOf(model.k, model.distribution); }

TEST(Diagnosis, StaggeredStokesIsPlainDiffusionOnAGraph) {
  const Diagnosis found = diagnosisOf(Model("stokes", 24));
  EXPECT_TRUE(found.leading.isSymmetric());
  EXPECT_FALSE(found.leading.isConvective() || found.leading.hasReaction() || found.singularLeading);
  EXPECT_EQ(found.element, Element::LowOrder);
  EXPECT_EQ(found.constraints, Constraints::Graph);
  EXPECT_EQ(found.nullity, 1);
}

TEST(Diagnosis, TheReynoldsNumberIsInverseToTheViscosity) {
  const Diagnosis fast = diagnosisOf(Model("oseen", 24, withViscosity(0.01)));
  const Diagnosis slow = diagnosisOf(Model("oseen", 24, withViscosity(1)));
  EXPECT_NEAR(fast.leading.reynolds / slow.leading.reynolds, 100, 1);
  EXPECT_TRUE(fast.leading.isConvective());
  EXPECT_EQ(fast.components.value().count, 2);
  EXPECT_FALSE(slow.leading.isSymmetric() || slow.leading.isConvective());
}

TEST(Diagnosis, TellsReactionAndContinuousPressures) {
  EXPECT_TRUE(diagnosisOf(Model("brinkman", 16)).leading.hasReaction());
  EXPECT_EQ(diagnosisOf(Model("stokes", 12, taylorHood())).constraints, Constraints::General);
}

TEST(Diagnosis, TellsEdgeElementsInThePlaneFromThoseInSpace) {
  EdgeElements mesh;
  mesh.cells = 8;
  EXPECT_EQ(diagnosisOf(mesh.assemble().k).element, Element::PlanarEdges);
  mesh.dimension = 3;
  mesh.cells = 5;
  const Diagnosis space = diagnosisOf(mesh.assemble().k);
  EXPECT_EQ(space.element, Element::SpatialEdges);
  EXPECT_TRUE(space.singularLeading);
}

TEST(Diagnosis, TellsAFewConstraintsOnADiagonalBlock) {
  Sparse k(102, 102);
  for (int i = 0; i < 100; ++i) k.rows[i][i] = 1 + i;
  for (int i = 0; i < 8; ++i) k.rows[i][100 + i % 2] = k.rows[100 + i % 2][i] = 1;
  const Diagnosis found = diagnosisOf(k);
  EXPECT_EQ(found.element, Element::Diagonal);
  EXPECT_EQ(found.constraints, Constraints::Surface);
  EXPECT_TRUE(mentions(found.findings(), "a small part"));
}

TEST(SchurStrategies, AnAddedOneServesBothKeys) {
  // With S itself, the block triangular preconditioner needs two iterations.
  addSchurStrategy({"Iterated", {}, [](Context&, const SchurProblem& problem) {
                      return exactKrylovInverse(schurOperator(problem), identityOperator(problem.layout));
                    }});
  const Model model("stokes", 8);
  EXPECT_TRUE(solved(model.solve("Type=uzawa; Weight=Iterated; Tau=1; Inner=Exact"), 2));
  EXPECT_TRUE(
      solved(model.solve("Type=rss; Schur=Iterated; Inner=Multigrid; Inverse Type=Pommel Direct"), 2));
  EXPECT_TRUE(refuses([&] { model.solve("Type=rss; Schur=Iterate"); }, "Did you mean \"Iterated\""));
  EXPECT_TRUE(refuses([] { addSchurStrategy({"Empty", {}}); }, "neither a matrix nor an inverse"));
}

}  // namespace
}  // namespace Pommel::Test
