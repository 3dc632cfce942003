// What Thyra and Teko expect of a solver, solves with the transpose, and solvers in several threads.
#include <Teko_RequestHandler.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <Thyra_DefaultLinearOpSource.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_LinearOpTester.hpp>
#include <Thyra_LinearOpWithSolveTester.hpp>
#include <Tpetra_BlockCrsMatrix.hpp>
#include <Tpetra_CrsGraph.hpp>
#include <thread>

#include "pommel/base/turn.hpp"
#include "support/application.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

LinearOp flatOp(const Sparse& k, const Distribution& rows) { return matrixOp(k, rows, rows); }

Solution solvedBy(const Application& application, const Sparse& k, const Dense& b, const Distribution& rows,
                  Thyra::EOpTransp mode = Thyra::NOTRANS) {
  const RCP<const MultiVector> x = rows.scatter(0 * b);
  const auto status =
      application.solver->solve(mode, *asThyra(RCP<const MultiVector>(rows.scatter(b))), asThyra(x).ptr());
  const Dense solution = rows.gather(*x);
  return {*status.extraParameters->get<RCP<const Report>>("Pommel/Report"), solution,
          relativeError(k.times(solution), b)};
}

Sparse flipped(const Sparse& k) {
  Sparse result(k.size(), k.size());
  for (int i = 0; i < k.size(); ++i) {
    for (const auto& [j, value] : k.rows[i]) result.rows[j][i] = value;
  }
  return result;
}

TEST(Contracts, AUsedObjectFindsTheFieldsOfAnotherMatrixOfItsSize) {
  const Model stokes("stokes", 32);
  const Distribution rows(stokes.size());
  std::vector<int> position(stokes.size());
  for (int i = 0; i < stokes.size(); ++i)
    position[i] = (i + stokes.size() - stokes.leading()) % stokes.size();
  const Application used(asSolverType());
  for (const Sparse& k : {stokes.k, stokes.k.permuted(position)}) {
    const Dense b = k.times(sines(k.size()));
    Thyra::initializeOp(*used.factory, flatOp(k, rows), used.solver.ptr());
    const Solution solution = solvedBy(used, k, b, rows);
    const Report fresh = solve(k, b, rows).report;
    EXPECT_TRUE(solved(solution, fresh.iterations));
    EXPECT_EQ(solution.report.tree, fresh.tree);
  }
}

TEST(Contracts, TheApplicationsPreconditionerIsUsedOnEitherSideAndAtAnyScale) {
  const Saddle s(Pattern::Pair, 2, {true, true, false});
  const Distribution rows(s.size(), [](int i) { return i % rankCount(); });
  const Dense k = s.perField({1, -1}) * s.k;
  const Dense b = sines(s.size());
  const Dense half = s.perField({2, 5});
  const LinearOp exact = flatOp(1e-9 * inverse(k), rows);
  const Application application(asSolverType());
  using Given = RCP<const Thyra::PreconditionerBase<double>>;
  for (const Given& given :
       std::vector<Given>{Thyra::unspecifiedPrec(exact), Thyra::leftPrec(exact), Thyra::rightPrec(exact),
                          Thyra::splitPrec(flatOp(half, rows), flatOp(inverse(half * k), rows))}) {
    application.factory->initializePreconditionedOp(Thyra::defaultLinearOpSource(flatOp(k, rows)), given,
                                                    application.solver.get());
    const Solution solution = solvedBy(application, k, b, rows);
    EXPECT_TRUE(solved(solution, 1));
    EXPECT_EQ(solution.report.method, "supplied");
    EXPECT_LT(relativeError(solution.x, inverse(k) * b), 1e-10);
    EXPECT_TRUE(solved(solvedBy(application, transpose(k), b, rows, Thyra::TRANS), 1));
    Given returned;
    application.factory->uninitializeOp(application.solver.get(), nullptr, &returned);
    EXPECT_EQ(returned.get(), given.get());
  }
  EXPECT_TRUE(refuses(
      [&] {
        application.factory->initializePreconditionedOp(Thyra::defaultLinearOpSource(flatOp(k, rows)),
                                                        Thyra::unspecifiedPrec(identityOp(Distribution(3))),
                                                        application.solver.get());
      },
      "the preconditioner is 3 x 3"));
  Thyra::initializeOp(*application.factory, flatOp(k, rows), application.solver.ptr());
  EXPECT_NE(solvedBy(application, k, b, rows).report.method, "supplied");
}

/// The matrix with two more on one diagonal entry.
Dense plusRankOne(Dense k) {
  k(1, 1) += 2;
  return k;
}

// With the factors of a matrix that differs by rank one, GMRES takes exactly two steps.
TEST(Contracts, ThePreconditionerIsBuiltFromTheSimplerMatrix) {
  const Saddle s(Pattern::Pair, 3);
  const Distribution rows(s.size());
  const Dense k = plusRankOne(s.k);
  const Application application(asSolverType("Type=Pommel Frontal; Precision=Double"));
  application.factory->initializeApproxPreconditionedOp(Thyra::defaultLinearOpSource(flatOp(k, rows)),
                                                        Thyra::defaultLinearOpSource(flatOp(s.k, rows)),
                                                        application.solver.get());
  const Solution solution = solvedBy(application, k, sines(s.size()), rows);
  EXPECT_TRUE(solved(solution));
  EXPECT_EQ(solution.report.iterations, 2);
  EXPECT_LT(relativeError(solution.x, inverse(k) * sines(s.size())), 1e-9);
  EXPECT_TRUE(solved(solvedBy(application, transpose(k), sines(s.size()), rows, Thyra::TRANS), 2));
}

TEST(Contracts, InitializeAndReuseOpKeepsEvenANamedMethod) {
  const Saddle s(Pattern::Pair, 3);
  const Distribution rows(s.size());
  const Dense k = plusRankOne(s.k);
  const Dense b = sines(s.size());
  const Application application(asSolverType("Type=Pommel Frontal; Precision=Double"));
  const auto stepsAfterReuse = [&](const Dense& next) {
    application.factory->initializeAndReuseOp(Thyra::defaultLinearOpSource(flatOp(next, rows)),
                                              application.solver.get());
    const Solution solution = solvedBy(application, next, b, rows);
    EXPECT_LT(relativeError(solution.x, inverse(next) * b), 1e-9);
    return solution.report.iterations;
  };
  EXPECT_EQ(stepsAfterReuse(s.k), 1);
  EXPECT_EQ(stepsAfterReuse(k), 2);
  // The factors do not fit other signs.
  EXPECT_EQ(stepsAfterReuse(s.perField({1, -1}) * k), 1);
}

TEST(Contracts, TheVerboseObjectSublistChoosesWhatIsPrinted) {
  const Model stokes("stokes", 6);
  for (const std::string level : {"default", "none", "high"}) {
    const Application application(asSolverType("VerboseObject/Verbosity Level=" + level));
    const auto printed = make<std::ostringstream>();
    application.factory->setOStream(Teuchos::fancyOStream(printed));
    application.iterationsFor(stokes);
    EXPECT_EQ(mentions(printed->str(), "converged in"), level == "high" && rank() == 0) << level;
  }
}

/// An application that assembles only what was announced.
class ThriftyCallback : public Teko::RequestCallback<LinearOp> {
 public:
  explicit ThriftyCallback(LinearOp schur) : schur_(std::move(schur)) {}
  bool handlesRequest(const Teko::RequestMesg& message) override {
    return message.getName() == "Schur Complement";
  }
  void preRequest(const Teko::RequestMesg& /*message*/) override { announced = true; }
  LinearOp request(const Teko::RequestMesg& /*message*/) override { return announced ? schur_ : LinearOp(); }

  bool announced = false;

 private:
  LinearOp schur_;
};

TEST(Contracts, RequestsAreAnnouncedFirst) {
  const Saddle s(Pattern::Pair, 4);
  const FieldDistributions fields = s.evenFields();
  const LinearOp k = s.blocked(s.k, fields);
  const std::string settings = "Type=Pommel RSS; Inner=Multigrid; Schur=Supplied";
  for (int path = 0; path < 3; ++path) {
    const auto callback =
        make<ThriftyCallback>(flatOp(-s.block(1, 0) * inverse(s.block(0, 0)) * s.block(0, 1), fields[1]));
    const auto handler = make<Teko::RequestHandler>();
    handler->addRequestCallback(callback);
    if (path == 0) {
      EXPECT_NO_THROW(Solver::fromThyra(k, parse(settings), handler));
    } else if (path == 1) {
      EXPECT_NO_THROW(TekoInverse(asMain(settings), k, handler));
    } else {
      // The solver type does so before it has a matrix.
      Stratimikos::DefaultLinearSolverBuilder builder;
      enable(builder, handler);
      builder.setParameterList(make<ParameterList>(asSolverType(settings)));
      builder.createLinearSolveStrategy("");
    }
    EXPECT_TRUE(callback->announced) << path;
  }
}

TEST(Contracts, ThyrasOwnTestersPass) {
  const Saddle s(Pattern::Pair, 5, {true, true, true});
  const Application application(asSolverType("Tolerance=1e-12"));
  for (const LinearOp& k : {flatOp(s.k, Distribution(s.size())), s.blocked(s.k, s.evenFields())}) {
    Thyra::initializeOp(*application.factory, k, application.solver.ptr());
    const auto log = make<std::ostringstream>();
    const auto out = Teuchos::fancyOStream(log);
    Thyra::LinearOpTester<double> operators;
    operators.set_all_error_tol(1e-12);
    EXPECT_TRUE(operators.check(*application.solver, out.ptr())) << log->str();
    Thyra::LinearOpWithSolveTester<double> solves;
    solves.check_forward_default(true);
    solves.check_forward_residual(true);
    solves.check_adjoint_default(true);
    solves.check_adjoint_residual(true);
    solves.set_all_solve_tol(1e-10);
    solves.set_all_slack_error_tol(1e-9);
    EXPECT_TRUE(solves.check(*application.solver, out.get())) << log->str();
  }
}

TEST(Transposed, MatchesADenseSolveBeforeAndAfterARebuild) {
  for (const Pattern pattern : {Pattern::Pair, Pattern::Arrow, Pattern::Chain}) {
    for (const bool symmetric : {true, false}) {
      const Saddle s(pattern, 6, {!symmetric, !symmetric, false});
      const Distribution rows(s.size(), [](int i) { return i % rankCount(); });
      const Dense b = sines(s.size(), 2);
      Solver solver(distribute(s.k, rows));
      for (const Dense& k : {s.k, plusRankOne(s.k)}) {
        solver.rebuild(distribute(k, rows));
        const RCP<MultiVector> x = rows.scatter(0 * b);
        const Report report = solver.solveTransposed(*rows.scatter(b), *x);
        EXPECT_TRUE(report.converged);
        EXPECT_LT(relativeError(rows.gather(*x), inverse(transpose(k)) * b), 1e-6);
        if (pattern == Pattern::Pair) {
          EXPECT_EQ(mentions(report.kept, "the set-up of K"), symmetric);
        }
        EXPECT_LT(relativeError(solveWith(solver, k, b, rows).x, inverse(k) * b), 1e-6);
      }
    }
  }
}

TEST(Transposed, TakesAboutTheStepsOfTheForwardSolve) {
  for (const Model& model :
       {Model("stokes", 32), Model("oseen", 32), Model("stokes", 12, taylorHood()), Model("tet-supg", 6)}) {
    SCOPED_TRACE(model.problem.description);
    const Application application(asSolverType("Inner=Multigrid"));
    application.initialize(model);
    const Dense x = sines(model.size());
    const int forward =
        solvedBy(application, model.k, model.k.times(x), model.distribution).report.iterations;
    const Sparse kT = flipped(model.k);
    EXPECT_TRUE(solved(solvedBy(application, kT, kT.times(x), model.distribution, Thyra::TRANS),
                       13 * forward / 10 + 3));
  }
}

// With exact inner solves and given parameters, the method on the transpose is the transpose of the method.
TEST(Transposed, ThePreconditionerHasAnAdjointUnderTeko) {
  const Saddle first(Pattern::Pair, 1, {true, true, false});
  const Saddle second(Pattern::Pair, 2, {true, true, false});
  const FieldDistributions fields = first.evenFields();
  const Dense x = sines(first.size());
  TekoInverse teko(asMain("Type=Pommel SS; Alpha=0.5; Inner=Exact"), first.blocked(first.k, fields));
  for (const Saddle* s : {&first, &second}) {
    teko.rebuild(s->blocked(s->k, fields));
    EXPECT_LT(relativeError(applied(adjointOp(teko.op()), fields, x),
                            2 * transpose(inverse(0.5 * identity(s->size()) + s->k)) * x),
              1e-10);
  }
}

TEST(BlockCrs, IsSolvedAndRebuilt) {
  constexpr int nodes = 7;
  constexpr int width = 3;
  const Distribution owners(nodes, [](int i) { return i % rankCount(); });
  const Distribution rows(nodes * width, [](int i) { return i / width % rankCount(); });
  const auto linked = [](int i, int j) { return std::abs(i - j) <= 1; };
  Tpetra::CrsGraph<LocalOrdinal, GlobalOrdinal, Node> graph(owners.map, 3);
  for (const int i : owners.own) {
    for (GlobalOrdinal j = 0; j < nodes; ++j) {
      if (linked(i, static_cast<int>(j))) graph.insertGlobalIndices(i, 1, &j);
    }
  }
  graph.fillComplete();
  const auto matrix = make<Solver::BlockCrsMatrix>(graph, width);
  std::optional<Solver> solver;
  Random random(8);
  for (int step = 0; step < 2; ++step) {
    Dense k = randomDense(nodes * width, nodes * width, random) + 6 * identity(nodes * width);
    k = Sparse(k)
            .changed([&](int i, int j, double value) { return linked(i / width, j / width) ? value : 0; })
            .dense();
    for (const int i : owners.own) {
      for (int j = std::max(i - 1, 0); j < std::min(i + 2, nodes); ++j) {
        const auto block = matrix->getLocalBlockHostNonConst(owners.map->getLocalElement(i),
                                                             graph.getColMap()->getLocalElement(j));
        for (int e = 0; e < width * width; ++e)
          block(e / width, e % width) = k(i * width + e / width, j * width + e % width);
      }
    }
    if (solver) {
      solver->rebuildFromBlockCrs(matrix);
    } else {
      solver.emplace(Solver::fromBlockCrs(matrix));
    }
    const Solution solution = solveWith(*solver, k, sines(k.rows()), rows);
    EXPECT_TRUE(solved(solution));
    EXPECT_LT(relativeError(solution.x, inverse(k) * sines(k.rows())), 1e-7);
  }
}

TEST(SeveralSolvers, MayBeCalledFromTwoThreads) {
  const Model stokes("stokes", 16);
  const Distribution rows(stokes.size(), self());
  const auto structures = [] { return Teuchos::TimeMonitor::getNewTimer("Pommel: structure")->numCalls(); };
  constexpr int rounds = 8;
  struct Job {
    LinearOp k;
    RCP<ThyraVectors> b;
    RCP<const MultiVector> x;
    RCP<ThyraVectors> shared;
  };
  std::vector<Job> jobs;
  for (int thread = 0; thread < 2; ++thread) {
    const Distribution own(stokes.size(), self());
    const RCP<const MultiVector> x = own.scatter(0 * stokes.b);
    jobs.push_back(
        {flatOp(stokes.k, own), asThyra(RCP<const MultiVector>(own.scatter(stokes.b))), x, asThyra(x)});
  }
  const ParameterList parameters = parse("Inner=Exact");
  const int before = structures();
  const auto work = [](const Job& job, const ParameterList& own) {
    for (int round = 0; round < rounds; ++round) {
      Solver solver = Solver::fromThyra(job.k, own);
      EXPECT_TRUE(solver.solve(*job.b, *job.shared, {1e-9, {}}).converged);
    }
  };
  if (!allowsOtherThreads()) {
    std::thread([&] { EXPECT_THROW(work(jobs[0], parameters), Error); }).join();
    return work(jobs[1], parameters);
  }
  std::thread other(work, std::cref(jobs[0]), parameters);
  work(jobs[1], parameters);
  other.join();
  EXPECT_EQ(structures() - before, 2 * rounds);
  for (const Job& job : jobs) EXPECT_LT(relativeError(stokes.k.times(rows.gather(*job.x)), stokes.b), 1e-8);
}

}  // namespace
}  // namespace Pommel::Test
