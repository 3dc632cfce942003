#include "pommel/preconditioner/report.hpp"

#include <cmath>
#include <iomanip>

#include "pommel/base/error.hpp"

namespace Pommel {
namespace {

void section(std::ostream& out, std::string title, const std::vector<std::string>& lines) {
  constexpr std::size_t margin = 12;
  for (const std::string& line : lines) {
    out << title << std::string(margin - title.size(), ' ') << line << '\n';
    title.clear();
  }
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Report& report) {
  std::vector<std::string> parameters;
  for (const auto& [key, value] : report.parameters) parameters.push_back(text(key, " = ", toString(value)));
  std::vector<std::string> tree;
  std::istringstream lines(report.tree);
  for (std::string line; std::getline(lines, line);)
    tree.push_back((tree.empty() ? report.krylov + ", preconditioned by " : "") + line);
  std::vector<std::string> phases;
  for (const Report::Phase& phase : report.phases) {
    phases.push_back(text(std::fixed, std::setprecision(3), phase.seconds, " s  ", phase.name, " (peak ",
                          std::lround(phase.peakMegabytes), " MB)"));
  }
  section(out, "Found", report.findings);
  section(out, "Chose", report.decisions);
  section(out, "Kept", report.kept);
  section(out, "Method", {report.method + (parameters.empty() ? "" : ": " + joined(parameters))});
  section(out, "Solver", tree);
  section(out, "Time", phases);
  section(out, "Warning", report.warnings);
  if (report.stopReason.empty()) return out;
  std::vector<std::string> errors;
  for (const double error : report.estimatedErrors)
    errors.push_back(text(std::scientific, std::setprecision(0), error, " in field ", errors.size() + 1));
  section(out, "Accuracy", {"the estimated relative error is " + joined(errors)});
  section(out, "Result",
          {text(report.converged ? "converged" : "NOT converged", " in ", report.iterations,
                report.iterations == 1 ? " iteration" : " iterations", ", relative residual ",
                std::scientific, std::setprecision(2), report.relativeResidual),
           report.stopReason});
  return out;
}

}  // namespace Pommel
