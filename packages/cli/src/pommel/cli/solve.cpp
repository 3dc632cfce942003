#include <Teuchos_Comm.hpp>

#include "pommel/base/error.hpp"
#include "pommel/cli/history_plot.hpp"
#include "pommel/cli/input.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/io/files.hpp"
#include "pommel/io/json.hpp"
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
  Words warnings = input.warnings();
  warnings.insert(warnings.end(), report.warnings.begin(), report.warnings.end());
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
      .set("kept", report.kept)
      .set("warnings", warnings)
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

std::vector<StageMark> stageMarks(const Report& report) {
  std::vector<StageMark> marks;
  marks.reserve(report.stages.size());
  for (const Report::Stage& stage : report.stages) marks.push_back({stage.method, stage.firstIteration});
  return marks;
}

ExitStatus solve(const Invocation& call) {
  const ParameterList parameters = requestedParameters(call.arguments, call.comm);
  const Input input(call, {parameters});
  call.progress.begin("setting up");
  Solver solver = input.solver(parameters);
  solver.onIteration([&](int number, double residual) { call.progress.iteration(number, residual); });
  const RCP<MultiVector> x = input.initialGuess();
  call.progress.begin("solving");
  const Report& report = call.arguments.has("--transpose") ? solver.solveTransposed(input.rhs(), *x)
                                                           : solver.solve(input.rhs(), *x);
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
  writeIfAsked(call, "--plot", [&] {
    return historyPlot(text(report.krylov, " on ", input.name()), report.history, stageMarks(report),
                       checked(parameters).get<double>("Tolerance"));
  });
  writeIfAsked(call, "--export-xml", [&] { return toXml(solver.exportParameters()); });
  writeIfAsked(call, "--export-solver-xml",
               [&] { return toXml(solver.exportParameters(Solver::SolverType::Pommel)); });
  return report.converged ? success : notConverged;
}

}  // namespace

Command solveCommand() {
  constexpr Flag::Kind file = Flag::Kind::OutputFile;
  return {
      "solve",
      "Solve K x = b",
      {"pommel solve K.mtx [b.mtx] [-o x.mtx] [flags]", "pommel solve --problem NAME --size N [flags]"},
      systemAndSolverFlags({"Results",
                            {{"--output",
                              "FILE",
                              "Write the solution, or the last iterate, as a Matrix Market array.",
                              file,
                              {"-o"}},
                             {"--transpose", "", "Solve with the transpose of K, as for an adjoint."},
                             {"--json", "", "Print the report as one JSON object."},
                             {"--history", "FILE", "Write the residual of each iteration as CSV.", file},
                             {"--plot", "FILE", "Plot the residual of each iteration as SVG.", file},
                             {"--export-xml", "FILE",
                              "Write Stratimikos XML that repeats this solve in an application.", file},
                             {"--export-solver-xml", "FILE",
                              "The same, with Pommel as the Linear Solver Type in place of Belos.", file}}}),
      solve,
      {{"Solve a system from files, and save the solution", "pommel solve K.mtx b.mtx -o x.mtx"},
       {"Try it without a file, on a model problem", "pommel solve --problem stokes --size 64"},
       {"Choose variables in a file from MATLAB or NumPy", "pommel solve system.mat:K system.mat:b"},
       {"Factor the matrix, and ask for more digits",
        "pommel solve K.mtx b.mtx --method direct --tol 1e-12"}}};
}

}  // namespace Pommel::Cli
