#pragma once

#include "pommel/operators/thyra_vectors.hpp"
#include "pommel/stratimikos/enable.hpp"
#include "support/model.hpp"

namespace Pommel::Test {

/// The Stratimikos list that runs Pommel's solver with these settings.
inline ParameterList asSolverType(const std::string& settings = "") {
  ParameterList list = parse("Linear Solver Type=Pommel");
  list.sublist("Linear Solver Types").sublist("Pommel").setParameters(parse(settings));
  return list;
}

/// The one that runs them as a Teko preconditioner under Belos.
inline ParameterList underBelos(const std::string& settings) {
  ParameterList list = parse("Linear Solver Type=Belos; Preconditioner Type=Teko");
  ParameterList& teko = list.sublist("Preconditioner Types").sublist("Teko").set("Inverse Type", "Main");
  teko.sublist("Inverse Factory Library").setParameters(asMain(settings));
  return list;
}

/// A program that keeps one Stratimikos solver, and initialises it with each new matrix.
class Application {
 public:
  using Status = Thyra::SolveStatus<double>;

  explicit Application(const ParameterList& list) {
    Stratimikos::DefaultLinearSolverBuilder builder;
    enable(builder);
    builder.setParameterList(make<ParameterList>(list));
    factory = builder.createLinearSolveStrategy("");
    factory->setVerbLevel(Teuchos::VERB_NONE);
    solver = factory->createOp();
  }

  void initialize(const Model& model) const {
    Thyra::initializeOp(*factory, matrixOp(model.k, model.distribution, model.distribution), solver.ptr());
  }

  /// Improves x, or starts from zero if x is empty.
  Status solve(const Model& model, Dense& x, const Thyra::SolveCriteria<double>& criteria = {}) const {
    const RCP<const MultiVector> solution = model.distribution.scatter(x.rows() > 0 ? x : 0 * model.b);
    const RCP<const MultiVector> b = model.distribution.scatter(model.b);
    Status status =
        solver->solve(Thyra::NOTRANS, *asThyra(b), asThyra(solution).ptr(), Teuchos::ptr(&criteria));
    x = model.distribution.gather(*solution);
    return status;
  }

  /// Initialises, solves, checks the residual, and returns the iterations.
  int iterationsFor(const Model& model) const {
    initialize(model);
    Dense x;
    const Status status = solve(model, x);
    EXPECT_LE(relativeError(model.k.times(x), model.b), 1e-8);
    return status.extraParameters->get<int>("Belos/Iteration Count");
  }

  RCP<Thyra::LinearOpWithSolveFactoryBase<double>> factory;
  RCP<Thyra::LinearOpWithSolveBase<double>> solver;
};

}  // namespace Pommel::Test
