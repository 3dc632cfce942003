#include "pommel/benchmark/tasks.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/stratimikos/enable.hpp"

namespace Pommel::Benchmark {

IO::Json solveWithStratimikos(const Task& task, const Dump& dump) {
  // An application makes its factory once, before it has a matrix.
  Stratimikos::DefaultLinearSolverBuilder builder;
  enable(builder);
  builder.setParameterList(make<Task>(task.sublist("stratimikos")));
  const auto factory = builder.createLinearSolveStrategy("");
  factory->setVerbLevel(Teuchos::VERB_NONE);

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

}  // namespace Pommel::Benchmark
