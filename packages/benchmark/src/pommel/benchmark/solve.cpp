#include <optional>

#include "pommel/benchmark/tasks.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/solver/solver.hpp"

namespace Pommel::Benchmark {
namespace {

RCP<MultiVector> zeroLike(const MultiVector& b) {
  return IO::makeVectors(IO::mapOf(b), 1, std::vector<double>(IO::valuesOf(b).size()));
}

Solver::Handler maxwellOperators(const Dump& dump) {
  const RCP<CrsMatrix> gradient = dump.readMatrix("Discrete Gradient");
  return Auxiliary()
      .setMatrix("Discrete Gradient", gradient)
      .setMatrix("Mass Matrix", dump.readMatrix("Mass Matrix"))
      .setVectors("Coordinates", dump.readVectors("Coordinates", IO::domainMapOf(*gradient), 2))
      .handler();
}

/// The matrix with a quarter more viscosity.
RCP<CrsMatrix> withNewValues(const Dump& dump) {
  const std::vector<int> labels = dump.labels();
  const Layout layout(dump.comm(), static_cast<int>(labels.size()));
  std::vector<double> fields(layout.globalSize());
  std::copy(labels.begin(), labels.end(), fields.begin() + layout.first());
  sumAll(dump.comm(), fields.data(), static_cast<int>(fields.size()));
  return dump.readMatrix("K",
                         [&](GlobalOrdinal i, GlobalOrdinal j) { return fields[i] == fields[j] ? 1.25 : 1; });
}

}  // namespace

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
  return result.set("iterations", report.iterations)
      .set("setup_seconds", report.setupSeconds)
      .set("note", text(report.method, report.decisions.empty() ? "" : ": ", joined(report.decisions, "; ")));
}

IO::Json rebuild(const Task& task, const Dump& dump) {
  const Meter meter(dump.comm());
  const RCP<const CrsMatrix> first = dump.readMatrix("K");
  const RCP<const CrsMatrix> second = withNewValues(dump);
  const RCP<MultiVector> b = dump.readVectors("b", IO::rowMapOf(*first));
  const Solver::Handler handler = task.get<bool>("auxiliary") ? maxwellOperators(dump) : Solver::Handler();
  std::optional<Solver> solver;
  const auto iterations = [&] {
    const Report& report = solver->solve(*b, *zeroLike(*b));
    if (!report.converged) throw Error("no convergence: " + report.stopReason);
    return report.iterations;
  };
  IO::Json result = IO::Json::object();
  meter.prepare();
  result.set("setup_seconds", timed(dump.comm(), [&] { solver.emplace(first, Task(), handler); }));
  result.set("first_iterations", iterations());
  result.set("rebuild_seconds", timed(dump.comm(), [&] { solver->rebuild(second); }));
  return result.set("second_iterations", iterations());
}

}  // namespace Pommel::Benchmark
