// LOCA follows the flow in a lid-driven cavity as its Reynolds number grows. All is set up by XML.
//
//     example_loca xml/loca.xml xml/solver.xml
//
// Each step of the continuation takes a few Newton steps, and one Pommel solver serves them all.
#include <LOCA.H>
#include <LOCA_Thyra.H>
#include <NOX_Thyra.H>

#include <cmath>

#include "cavity.hpp"

namespace {

using Teuchos::RCP;

/// Returns whether the flow was followed to the end.
bool followCavity(const std::string& locaXml, const std::string& linearXml, const Pommel::Comm& comm) {
  const RCP<Thyra::ModelEvaluator<double>> cavity = Example::makeCavity(linearXml, comm);
  const auto list = Teuchos::parameterList(Pommel::readXml(locaXml, comm));
  const NOX::Utils printing(list->sublist("NOX").sublist("Printing").set("MyPID", comm->getRank()));
  const Teuchos::ParameterList& stepper = list->sublist("LOCA").sublist("Stepper");
  const auto last = stepper.get<double>("Max Value");
  LOCA::ParameterVector parameters;
  parameters.addParameter("Reynolds Number", stepper.get<double>("Initial Value"));

  const RCP<Thyra::VectorBase<double>> rest = Thyra::createMember(cavity->get_x_space());
  rest->assign(0);
  const RCP<LOCA::GlobalData> global = LOCA::createGlobalData(list);
  const auto group =
      Teuchos::rcp(new LOCA::Thyra::Group(global, NOX::Thyra::Vector(rest), cavity, parameters, 0));
  LOCA::Stepper continuation(
      global, group, NOX::StatusTest::buildStatusTests(list->sublist("Status Tests"), printing), list);
  const bool finished = continuation.run() == LOCA::Abstract::Iterator::Finished;
  const double reached = continuation.getContinuationParameter();
  LOCA::destroyGlobalData(global);
  return finished && std::abs(reached - last) < 1e-9 * last;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  return Example::run("example_loca LOCA.xml STRATIMIKOS.xml", argc, argv, followCavity);
}
