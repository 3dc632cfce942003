// Configures Pommel from XML, through Stratimikos alone.
//
//     example_stratimikos_xml FILE.xml                  solves a small Stokes problem
//     example_stratimikos_xml FILE.xml PROBLEM SIZE     a gallery problem, or several such as stokes,oseen in
//     one solver example_stratimikos_xml FILE.xml K.mtx [b.mtx]    a system in files; b = K·1 if it is absent
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <filesystem>
#include <iostream>

#include "pommel/gallery/gallery.hpp"
#include "pommel/io/files.hpp"
#include "pommel/pommel.hpp"

using Pommel::MultiVector;
using Teuchos::RCP;

namespace {

/// Stands in for the application's assembly.
std::vector<Pommel::Gallery::Problem> loadSystems(const std::vector<std::string>& words,
                                                  const Pommel::Comm& comm) {
  if (words.empty() || !std::filesystem::is_regular_file(words[0])) {
    Pommel::Gallery::Options options;
    options.size = words.size() > 1 ? std::stoi(words[1]) : 32;
    std::vector<Pommel::Gallery::Problem> systems;
    std::istringstream names(words.empty() ? "stokes" : words[0]);
    for (std::string name; std::getline(names, name, ',');)
      systems.push_back(Pommel::Gallery::make(name, options, comm));
    return systems;
  }
  Pommel::Gallery::Problem system;
  system.matrix = Pommel::IO::readSystem(words[0], comm);
  MultiVector ones(system.matrix->getDomainMap(), 1);
  ones.putScalar(1);
  system.rhs = Teuchos::rcp(new MultiVector(ones.getMap(), 1));
  system.matrix->apply(ones, *system.rhs);
  if (words.size() > 1) system.rhs = Pommel::IO::readVectors(words[1], ones.getMap());
  return {system};
}

bool solve(const Thyra::LinearOpWithSolveFactoryBase<double>& factory,
           Thyra::LinearOpWithSolveBase<double>& solver, const Pommel::Gallery::Problem& system) {
  const auto x = Teuchos::rcp(new MultiVector(system.matrix->getDomainMap(), 1));
  const auto k = Thyra::createConstLinearOp(RCP<const Pommel::TpetraOperator>(system.matrix));
  // From the second matrix on, this is a rebuild.
  Thyra::initializeOp(factory, k, Teuchos::ptr(&solver));
  const auto status =
      solver.solve(Thyra::NOTRANS, *Thyra::createMultiVector(system.rhs), Thyra::createMultiVector(x).ptr());

  MultiVector r(*system.rhs, Teuchos::Copy);
  system.matrix->apply(*x, r, Teuchos::NO_TRANS, -1, 1);
  const double residual = r.getVector(0)->norm2() / system.rhs->getVector(0)->norm2();
  if (x->getMap()->getComm()->getRank() == 0) {
    std::cout << "iterations: " << status.extraParameters->get<int>("Belos/Iteration Count")
              << "\nrelative residual: " << residual << '\n';
  }
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED && residual <= 1e-6;
}

bool solveFromXml(const std::string& xml, const std::vector<Pommel::Gallery::Problem>& systems,
                  const Pommel::Comm& comm) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  Pommel::enable(builder);  // The one line that an application adds.
  const RCP<Teuchos::ParameterList> parameters = Teuchos::parameterList();
  Teuchos::updateParametersFromXmlFileAndBroadcast(xml, parameters.ptr(), *comm);
  builder.setParameterList(parameters);
  const auto factory = builder.createLinearSolveStrategy("");
  factory->setVerbLevel(Teuchos::VERB_NONE);
  const auto solver = factory->createOp();
  return std::all_of(systems.begin(), systems.end(),
                     [&](const auto& system) { return solve(*factory, *solver, system); });
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Pommel::Comm comm = Tpetra::getDefaultComm();
  try {
    if (argc < 2)
      throw Pommel::Error("usage: example_stratimikos_xml FILE.xml [PROBLEM SIZE | K.mtx [b.mtx]]");
    return solveFromXml(argv[1], loadSystems({argv + 2, argv + argc}, comm), comm) ? 0 : 1;
  } catch (const std::exception& error) {
    if (comm->getRank() == 0) std::cerr << error.what() << '\n';
    return 2;
  }
}
