// Mixed Maxwell equations through Stratimikos. Multigrid for the edge elements needs the discrete gradient,
// the mass matrix and the nodes, which reach it through Teko's RequestHandler.
//
//     example_maxwell xml/maxwell.xml
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>

#include "pommel/gallery/gallery.hpp"
#include "pommel/pommel.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Pommel::Comm comm = Tpetra::getDefaultComm();
  if (argc != 2) {
    std::cerr << "usage: example_maxwell FILE.xml\n";
    return 2;
  }
  Pommel::Gallery::Options options;
  options.size = 32;
  options.auxiliary = true;
  const Pommel::Gallery::Problem problem = Pommel::Gallery::make("maxwell", options, comm);

  // A handler of your own, with callbacks for these three names, serves as well.
  Pommel::Auxiliary auxiliary;
  auxiliary.setMatrix("Discrete Gradient", problem.matrices.at("Discrete Gradient"))
      .setMatrix("Mass Matrix", problem.matrices.at("Mass Matrix"))
      .setVectors("Coordinates", problem.coordinates);
  Stratimikos::DefaultLinearSolverBuilder builder;
  Pommel::enable(builder, auxiliary.handler());
  builder.setParameterList(Teuchos::parameterList(Pommel::readXml(argv[1], comm)));

  const auto k = Thyra::createConstLinearOp(Teuchos::RCP<const Pommel::TpetraOperator>(problem.matrix));
  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), k);
  const auto x = Teuchos::rcp(new Pommel::MultiVector(problem.matrix->getDomainMap(), 1));
  const auto status = solver->solve(Thyra::NOTRANS, *Thyra::createMultiVector(problem.rhs),
                                    Thyra::createMultiVector(x).ptr());

  // What is left is the error of the discretisation.
  x->update(-1, *problem.exactSolution, 1);
  const double error = x->getVector(0)->norm2() / problem.exactSolution->getVector(0)->norm2();
  if (comm->getRank() == 0) {
    std::cout << status.extraParameters->get<int>("Belos/Iteration Count") << " iterations, relative error "
              << error << '\n';
  }
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED && error < 1e-2 ? 0 : 1;
}
