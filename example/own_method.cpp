// Adds a method: the block diagonal preconditioner
//
//     P = [ A   0  ]
//         [ 0  γ·Q ]
//
// It gets the detection of fields and signs, the inner solvers, rebuilds and the report from Pommel. After
// `addMethod`, `Pommel::enable` also makes it a Teko type for XML files.
#include <Tpetra_Core.hpp>
#include <Tpetra_MultiVector.hpp>
#include <iostream>

#include "pommel/extension.hpp"
#include "pommel/gallery/gallery.hpp"
#include "pommel/pommel.hpp"

namespace {

Pommel::OperatorPtr blockDiagonal(Pommel::Context& context) {
  const Pommel::BlockMatrix& k = *context.system().matrix();
  const Pommel::OperatorPtr aInverse = context.invert("leading", k.blockOrEmpty(0, 0), 0);
  const Pommel::Weight q(context, Pommel::schurProblem("weight", k, aInverse), "Diagonal");
  const double gamma = context.number("Gamma", 1);
  const auto noCoupling = Teuchos::rcp(new Pommel::BlockMatrix(k.fields(), Pommel::zeroBlocks(2)));
  return Pommel::blockTriangularInverse(noCoupling,
                                        {{{0, 0}, aInverse}, {{1, 1}, (1 / gamma) * q.inverse()}});
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Pommel::Comm comm = Tpetra::getDefaultComm();
  const Pommel::Keys keys{Pommel::Key::real("Gamma", Pommel::Range::positive(), "The factor on Q.")};
  Pommel::addMethod({"block-diagonal",
                     "Pommel Block Diagonal",
                     "The block diagonal preconditioner",
                     {Pommel::Shape::Pair},
                     keys + Pommel::weightKeys(),
                     blockDiagonal});

  // In the Darcy limit A is diagonal, so that the weight Product is the Schur complement. P⁻¹K then has three
  // nonzero eigenvalues (Murphy, Golub and Wathen 2000), and GMRES needs three iterations.
  Pommel::Gallery::Options options;
  options.viscosity = 1e-12;
  options.rhs = "random";
  const Pommel::Gallery::Problem problem = Pommel::Gallery::make("brinkman", options, comm);
  Teuchos::ParameterList parameters;
  parameters.set("Type", "Pommel Block Diagonal")
      .set("Weight", "Product")
      .set("Gamma", 2.0)
      .set("Inner", "Exact");
  Pommel::Solver solver(problem.matrix, parameters);
  Pommel::MultiVector x(solver.map(), 1);
  const Pommel::Report& report = solver.solve(*problem.rhs, x);
  if (comm->getRank() == 0) std::cout << report;
  return report.converged && report.iterations <= 3 ? 0 : 1;
}
