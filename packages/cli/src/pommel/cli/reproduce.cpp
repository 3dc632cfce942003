#include "pommel/base/error.hpp"
#include "pommel/cli/attempt.hpp"
#include "pommel/cli/experiments.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/cli/solver_flags.hpp"

namespace Pommel::Cli {
namespace {

std::vector<Experiment> chosenExperiments(const std::string& name) {
  if (name.empty()) return experiments();
  Words known;
  for (const Experiment& experiment : experiments()) {
    if (experiment.name == name) return {experiment};
    known.push_back(experiment.name);
  }
  throw Error(unknownName("experiment", name, known));
}

Report run(const Invocation& call, const std::string& problem, const Trial& trial) {
  Words words = trial.flags;
  words.push_back("--problem=" + problem);
  const Arguments arguments(words, solveCommand().flags);
  const ParameterList parameters = requestedParameters(arguments, call.comm);
  const Input input({arguments, call.comm, call.out, call.progress}, {parameters});
  const Attempt result = attempt(input, parameters, text(trial.problem, ", ", trial.method), call.progress);
  if (!result.refusal.empty()) throw Error(result.refusal);
  return result.report;
}

IO::Cell figure(const std::string& published) {
  return published.empty() ? IO::Cell() : IO::Cell(*asNumber(published));
}

ExitStatus reproduce(const Invocation& call) {
  const Words headings{
      "problem",           "method", "converged", "iterations", "published_iterations", "residual",
      "published_residual"};
  Words csvHeadings = headings;
  csvHeadings.insert(csvHeadings.begin(), "experiment");
  IO::Table all(csvHeadings);
  ExitStatus status = success;
  for (const Experiment& experiment : chosenExperiments(call.arguments.operand())) {
    IO::Table table(headings);
    for (const Trial& trial : experiment.trials) {
      const Report report = run(call, experiment.name, trial);
      if (!report.converged) status = notConverged;
      std::vector<IO::Cell> cells{trial.problem,
                                  trial.method,
                                  report.converged ? "yes" : "no",
                                  report.iterations,
                                  figure(trial.publishedIterations),
                                  report.relativeResidual,
                                  figure(trial.publishedResidual)};
      table.addRow(cells);
      cells.insert(cells.begin(), experiment.name);
      all.addRow(std::move(cells));
    }
    call.out << experiment.name << '\n' << experiment.description << "\n\n" << table.aligned() << std::endl;
  }
  writeIfAsked(call, "--csv", [&] { return all.csv(); });
  return status;
}

}  // namespace

Command reproduceCommand() {
  return {"reproduce",
          "Repeat the papers' experiments, beside the published values",
          {"pommel reproduce [stokes-arrow|stokes-chain|maxwell] [--csv FILE]"},
          {{"Results", {{"--csv", "FILE", "Write the tables as one CSV file.", Flag::Kind::OutputFile}}}},
          reproduce};
}

}  // namespace Pommel::Cli
