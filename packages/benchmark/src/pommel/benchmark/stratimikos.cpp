#include "pommel/benchmark/tasks.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/preconditioner/report.hpp"
#include "pommel/stratimikos/enable.hpp"

namespace Pommel::Benchmark {
namespace {

/// An application makes its factory once, before it has a matrix.
RCP<Thyra::LinearOpWithSolveFactoryBase<double>> factoryFor(const Task& task) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enable(builder);
  builder.setParameterList(make<Task>(task.sublist("stratimikos")));
  auto factory = builder.createLinearSolveStrategy("");
  factory->setVerbLevel(Teuchos::VERB_NONE);
  return factory;
}

}  // namespace

IO::Json solveWithStratimikos(const Task& task, const Dump& dump) {
  const auto factory = factoryFor(task);
  const Meter meter(dump.comm());
  const RCP<const CrsMatrix> matrix = dump.readMatrix("K");
  const RCP<const MultiVector> b = dump.readVectors("b", IO::rowMapOf(*matrix));
  const RCP<const MultiVector> x = zeroLike(*b);
  const auto solver = factory->createOp();
  Thyra::SolveStatus<double> status;
  IO::Json result = meter.measure(task.get<double>("limit"), [&] {
    Thyra::initializeOp(*factory, asThyra(matrix), solver.ptr());
    status = solver->solve(Thyra::NOTRANS, *asThyra(b), asThyra(x).ptr());
  });
  dump.write("x", IO::valuesOf(*x));
  return result.set("iterations", status.extraParameters->get<int>("Belos/Iteration Count"));
}

IO::Json loop(const Task& task, const Dump& dump) {
  const auto factory = factoryFor(task);
  const auto solver = factory->createOp();
  const Meter meter(dump.comm());
  IO::Json steps = IO::Json::array();
  RCP<const MultiVector> x;
  for (int step = 0; step < task.get<int>("steps"); ++step) {
    const RCP<const CrsMatrix> matrix = dump.readMatrix("K", text("values.", step));
    const RCP<const MultiVector> b = dump.readVectors(text("b.", step), IO::rowMapOf(*matrix));
    if (step == 0) meter.prepare();
    if (step == 0 || !task.get<bool>("warm")) x = zeroLike(*b);
    Thyra::SolveStatus<double> status;
    const double seconds = timed(dump.comm(), [&] {
      Thyra::initializeOp(*factory, asThyra(matrix), solver.ptr());
      status = solver->solve(Thyra::NOTRANS, *asThyra(b), asThyra(x).ptr());
    });
    dump.write(text("x.", step), IO::valuesOf(*x));
    const Report& report = *status.extraParameters->get<RCP<const Report>>("Pommel/Report");
    steps.append(IO::Json::object()
                     .set("seconds", seconds)
                     .set("setup_seconds", report.setupSeconds)
                     .set("iterations", report.iterations)
                     .set("note", text(report.method, "; kept ", joined(report.kept, "; "))));
  }
  return IO::Json::object().set("steps", steps);
}

}  // namespace Pommel::Benchmark
