#include <cmath>

#include "pommel/base/error.hpp"
#include "pommel/cli/cluster.hpp"
#include "pommel/cli/input.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/io/plots.hpp"

namespace Pommel::Cli {
namespace {

constexpr int defaultDenseLimit = 2000;
constexpr int defaultSteps = 100;

IO::Series sortedSeries(const std::string& name, std::vector<std::complex<double>> values) {
  const auto notFinite = [](const auto& value) { return !std::isfinite(std::abs(value)); };
  if (values.empty() || std::any_of(values.begin(), values.end(), notFinite))
    throw Error(text("the eigenvalues of ", name, " could not be computed"));
  std::sort(values.begin(), values.end(), [](const auto& a, const auto& b) {
    return std::pair(a.real(), a.imag()) < std::pair(b.real(), b.imag());
  });
  IO::Series series{name, {}, {}};
  for (const std::complex<double>& value : values) {
    series.x.push_back(value.real());
    series.y.push_back(value.imag());
  }
  return series;
}

std::vector<IO::Cell> summaryOf(const IO::Series& series) {
  double least = HUGE_VAL;
  double greatest = 0;
  double imaginary = 0;
  for (std::size_t k = 0; k < series.x.size(); ++k) {
    const std::complex<double> value(series.x[k], series.y[k]);
    least = std::min(least, std::abs(value));
    greatest = std::max(greatest, std::abs(value));
    imaginary = std::max(imaginary, std::abs(value.imag()));
  }
  std::vector<IO::Cell> cells{series.name, series.x.size(), series.x.front(), series.x.back(),
                              imaginary,   least,           greatest};
  if (const std::optional<Cluster> cluster = largestRealCluster(series.x, series.y))
    cells.insert(cells.end(), {{cluster->centre, 3}, cluster->count});
  return cells;
}

ExitStatus spectrum(const Invocation& call) {
  const int denseLimit = call.arguments.integer("--dense-limit", defaultDenseLimit);
  const int steps = call.arguments.integer("--steps", defaultSteps);
  const ParameterList parameters = requestedParameters(call.arguments, call.comm);
  const Input input(call, {parameters});
  call.progress.begin("setting up");
  Solver solver = input.solver(parameters);
  IO::Table summary({"operator", "values", "min real", "max real", "max imaginary", "min modulus",
                     "max modulus", "cluster at", text("within ", 100 * Cluster::radius, '%')});
  IO::Table all({"operator", "real", "imaginary"});
  const bool isComplete = input.unknowns() <= denseLimit;
  std::vector<IO::Plot> panels;
  for (const bool preconditioned : {false, true}) {
    const std::string name = preconditioned ? "inv(P) K" : "K";
    call.progress.begin("eigenvalues of " + name);
    const IO::Series series = sortedSeries(name, solver.eigenvalues(preconditioned, denseLimit, steps));
    summary.addRow(summaryOf(series));
    for (std::size_t k = 0; k < series.x.size(); ++k) all.addRow({name, series.x[k], series.y[k]});
    const std::string title =
        text(isComplete ? "Eigenvalues" : text(series.x.size(), " Ritz values (estimates)"), " of ", name,
             " for ", preconditioned ? solver.report().method : input.name());
    // Rounding errors in the imaginary parts should not fill the plot.
    const double reach = Cluster::radius * std::max(std::abs(series.x.front()), std::abs(series.x.back()));
    panels.push_back(
        {title, {"real part"}, {"imaginary part", false, {-reach, reach}}, {{"", series.x, series.y}}});
  }
  call.progress.clear();
  call.out << input.heading() << solver.report() << "\n"
           << (isComplete ? "All eigenvalues" : "Ritz values, which estimate the outer eigenvalues") << ":\n"
           << summary.aligned() << std::flush;
  writeIfAsked(call, "--csv", [&] { return all.csv(); });
  writeIfAsked(call, "--plot", [&] { return IO::scatterPanels(panels); });
  return success;
}

}  // namespace

Command spectrumCommand() {
  return {
      "spectrum",
      "Compute eigenvalues of K and of the preconditioned K",
      {"pommel spectrum K.mtx [--method NAME] [flags]", "pommel spectrum --problem NAME --size N [flags]"},
      systemAndSolverFlags(tableFlags(
          {{"--dense-limit", "N",
            text("Compute all eigenvalues for up to N unknowns. Default ", defaultDenseLimit, ".")},
           {"--steps", "N", text("Arnoldi steps for a larger system. Default ", defaultSteps, ".")}})),
      spectrum,
      {{"Plot the eigenvalues before and after preconditioning",
        "pommel spectrum K.mtx --method ss --plot spectrum.svg"}}};
}

}  // namespace Pommel::Cli
