#include <Tpetra_CrsMatrix.hpp>
#include <optional>

#include "pommel/benchmark/tasks.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/solver/solver.hpp"

namespace Pommel::Benchmark {
namespace {

Solver::Handler maxwellOperators(const Dump& dump) {
  const RCP<CrsMatrix> gradient = dump.readMatrix("Discrete Gradient");
  return Auxiliary()
      .setMatrix("Discrete Gradient", gradient)
      .setMatrix("Mass Matrix", dump.readMatrix("Mass Matrix"))
      .setVectors("Coordinates", dump.readVectors("Coordinates", IO::domainMapOf(*gradient), 2))
      .handler();
}

IO::Json phasesOf(const Report& report) {
  IO::Json phases = IO::Json::array();
  for (const Report::Phase& phase : report.phases)
    phases.append(IO::Json::object().set("name", phase.name).set("seconds", phase.seconds));
  return phases;
}

/// The time of Tpetra's product with the user's matrix, in which the benchmark counts the phases.
double productSeconds(const Comm& comm, const CrsMatrix& matrix, const MultiVector& x) {
  constexpr int repeats = 21;
  const RCP<MultiVector> y = zeroLike(x);
  return medianTime(comm, repeats, [&] { matrix.apply(x, *y); });
}

}  // namespace

RCP<MultiVector> zeroLike(const MultiVector& b) {
  return IO::makeVectors(IO::mapOf(b), 1, std::vector<double>(IO::valuesOf(b).size()));
}

IO::Json solve(const Task& task, const Dump& dump) {
  const Meter meter(dump.comm());
  const RCP<const CrsMatrix> matrix = dump.readMatrix("K");
  const RCP<MultiVector> b = dump.readVectors("b", IO::rowMapOf(*matrix));
  const RCP<MultiVector> x = zeroLike(*b);
  const Solver::Handler handler = task.get<bool>("auxiliary") ? maxwellOperators(dump) : Solver::Handler();
  std::optional<Solver> solver;
  IO::Json result = meter.measure(task.get<double>("limit"), [&] {
    solver.emplace(matrix, task.sublist("parameters"), handler);
    solver->solve(*b, *x);
  });
  dump.write("x", IO::valuesOf(*x));
  const Report& report = solver->report();
  if (task.isParameter("phases")) {
    result.set("phases", phasesOf(report))
        .set("solve_seconds", report.solveSeconds)
        .set("product_seconds", productSeconds(dump.comm(), *matrix, *x));
  }
  return result.set("iterations", report.iterations)
      .set("setup_seconds", report.setupSeconds)
      .set("factored_share", report.factoredShare)
      .set("note", text(report.method, report.decisions.empty() ? "" : ": ", joined(report.decisions, "; ")));
}

IO::Json rebuild(const Task& /*task*/, const Dump& dump) {
  const Meter meter(dump.comm());
  const RCP<const CrsMatrix> first = dump.readMatrix("K");
  const RCP<const CrsMatrix> second = dump.readMatrix("K.next");
  std::optional<Solver> solver;
  const auto iterations = [&](const std::string& load) {
    const RCP<MultiVector> b = dump.readVectors(load, IO::rowMapOf(*first));
    const Report& report = solver->solve(*b, *zeroLike(*b));
    if (!report.converged) throw Error("no convergence: " + report.stopReason);
    return report.iterations;
  };
  IO::Json result = IO::Json::object();
  meter.prepare();
  result.set("setup_seconds", timed(dump.comm(), [&] {
               solver.emplace(first, Task().set("Reuse", "All"), Solver::Handler());
             }));
  result.set("first_iterations", iterations("b"));
  result.set("rebuild_seconds", timed(dump.comm(), [&] { solver->rebuild(second); }));
  return result.set("next_iterations", iterations("b.next"));
}

}  // namespace Pommel::Benchmark
