#include "pommel/cli/history_plot.hpp"

#include <numeric>

#include "pommel/base/error.hpp"
#include "pommel/io/plots.hpp"

namespace Pommel::Cli {

std::string historyPlot(const std::string& title, const std::vector<double>& history,
                        const std::vector<StageMark>& stages, double tolerance) {
  std::vector<double> steps(history.size());
  std::iota(steps.begin(), steps.end(), 0);
  IO::Plot plot{title, {"iteration"}, {"relative residual", true}, {{"", steps, history}}};
  for (const StageMark& stage : stages)
    plot.xMarks.push_back({stage.name, static_cast<double>(stage.firstIteration)});
  plot.yMarks.push_back({text("tolerance ", tolerance), tolerance});
  return IO::linePlot(plot);
}

}  // namespace Pommel::Cli
