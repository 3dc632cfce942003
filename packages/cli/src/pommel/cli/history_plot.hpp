#pragma once

#include <string>
#include <vector>

namespace Pommel::Cli {

/// A method, and the place in the history from which it ran.
struct StageMark {
  std::string name;
  int firstIteration;
};

/// The SVG plot of a solve. `history` holds the residual before the first iteration, and after each.
std::string historyPlot(const std::string& title, const std::vector<double>& history,
                        const std::vector<StageMark>& stages, double tolerance);

}  // namespace Pommel::Cli
