#include <Teuchos_Comm.hpp>
#include <numeric>

#include "pommel/base/error.hpp"
#include "pommel/cli/input.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/io/files.hpp"
#include "pommel/io/json.hpp"
#include "pommel/io/plots.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/solver/version.hpp"

namespace Pommel::Cli {
namespace {

using IO::Json;

Json toJson(const Report& report, const Input& input, int ranks) {
  Json parameters = Json::object();
  for (const auto& [key, value] : report.parameters)
    parameters.set(key, std::visit([](const auto& held) { return Json(held); }, value));
  Json phases = Json::array();
  double peak = 0;
  for (const Report::Phase& phase : report.phases) {
    phases.append(Json::object()
                      .set("name", phase.name)
                      .set("seconds", phase.seconds)
                      .set("peak_megabytes", phase.peakMegabytes));
    peak = std::max(peak, phase.peakMegabytes);
  }
  return Json::object()
      .set("converged", report.converged)
      .set("iterations", report.iterations)
      .set("relative_residual", report.relativeResidual)
      .set("estimated_errors", report.estimatedErrors)
      .set("nullity", report.nullity)
      .set("stop_reason", report.stopReason)
      .set("setup_seconds", report.setupSeconds)
      .set("solve_seconds", report.solveSeconds)
      .set("peak_megabytes", peak)
      .set("method", report.method)
      .set("parameters", parameters)
      .set("krylov", report.krylov)
      .set("system", input.name())
      .set("unknowns", input.unknowns())
      .set("rhs", input.rhsOrigin())
      .set("rhs_columns", IO::columnCount(input.rhs()))
      .set("ranks", ranks)
      .set("shape", report.shape)
      .set("block_sizes", report.blockSizes)
      .set("findings", report.findings)
      .set("decisions", report.decisions)
      .set("warnings", report.warnings)
      .set("tree", report.tree)
      .set("phases", phases)
      .set("history", report.history)
      .set("version", version());
}

std::string historyCsv(const Report& report) {
  IO::Table table({"iteration", "relative_residual"});
  for (std::size_t step = 0; step < report.history.size(); ++step) table.addRow({step, report.history[step]});
  return table.csv();
}

std::string historyPlot(const Report& report, const Input& input) {
  std::vector<double> steps(report.history.size());
  std::iota(steps.begin(), steps.end(), 0);
  return IO::linePlot({input.name(),
                       {"iteration"},
                       {"relative residual", true},
                       {{text(report.method, ", ", report.krylov), steps, report.history}}});
}

ExitStatus solve(const Invocation& call) {
  const ParameterList parameters = requestedParameters(call.arguments, call.comm);
  const Input input(call, {parameters});
  call.progress.begin("setting up");
  Solver solver = input.solver(parameters);
  solver.onIteration([&](int number, double residual) { call.progress.iteration(number, residual); });
  const RCP<MultiVector> x = input.initialGuess();
  call.progress.begin("solving");
  const Report& report = solver.solve(input.rhs(), *x);
  call.progress.clear();

  // The report comes first, so that a full disk does not lose it.
  if (call.arguments.has("--json")) {
    call.out << toJson(report, input, call.comm->getSize()).dump();
  } else {
    call.out << input.heading() << report;
  }
  call.out.flush();
  if (call.arguments.has("--output")) {
    IO::writeVectors(call.arguments.word("--output"), *x,
                     text(report.converged ? "converged" : "NOT converged", ", relative residual ",
                          report.relativeResidual));
  }
  writeIfAsked(call, "--history", [&] { return historyCsv(report); });
  writeIfAsked(call, "--plot", [&] { return historyPlot(report, input); });
  writeIfAsked(call, "--export-xml", [&] { return toXml(solver.exportParameters()); });
  return report.converged ? success : notConverged;
}

}  // namespace

Command solveCommand() {
  constexpr Flag::Kind file = Flag::Kind::OutputFile;
  return {
      "solve",
      "Solve K x = b",
      {"pommel solve K.mtx [--rhs b.mtx] [--output x.mtx] [flags]",
       "pommel solve --problem NAME --size N [flags]"},
      systemAndSolverFlags(
          {"Results",
           {{"--output", "FILE", "Write the solution, or the last iterate, as a Matrix Market array.", file},
            {"--json", "", "Print the report as one JSON object."},
            {"--history", "FILE", "Write the residual of each iteration as CSV.", file},
            {"--plot", "FILE", "Plot the residual of each iteration as SVG.", file},
            {"--export-xml", "FILE", "Write Stratimikos XML that repeats this solve in an application.",
             file}}}),
      solve};
}

}  // namespace Pommel::Cli
