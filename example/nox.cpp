// NOX solves the steady Navier–Stokes equations from rest. Both it and the linear solver are set up by XML.
//
//     example_nox xml/nox.xml xml/solver.xml
//
// The flow is a lid-driven cavity at Reynolds number 100, which cavity.hpp discretises. The first
// Jacobian is that of Stokes flow, and Pommel plans again when convection appears.
#include <NOX.H>
#include <NOX_Thyra.H>

#include "cavity.hpp"

namespace {

using Teuchos::RCP;

bool solveCavity(const std::string& noxXml, const std::string& linearXml, const Pommel::Comm& comm) {
  const RCP<const Thyra::ModelEvaluator<double>> cavity = Example::makeCavity(linearXml, comm);
  const RCP<Thyra::VectorBase<double>> rest = Thyra::createMember(cavity->get_x_space());
  rest->assign(0);
  const auto nonlinear = Teuchos::parameterList(Pommel::readXml(noxXml, comm));
  Teuchos::ParameterList& printing =
      nonlinear->sublist("NOX").sublist("Printing").set("MyPID", comm->getRank());
  const auto newton = NOX::Solver::buildSolver(
      Teuchos::rcp(new NOX::Thyra::Group(NOX::Thyra::Vector(rest), cavity)),
      NOX::StatusTest::buildStatusTests(nonlinear->sublist("Status Tests"), NOX::Utils(printing)),
      Teuchos::sublist(nonlinear, "NOX"));
  return newton->solve() == NOX::StatusTest::Converged;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  return Example::run("example_nox NOX.xml STRATIMIKOS.xml", argc, argv, solveCavity);
}
