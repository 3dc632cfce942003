#include "pommel/cli/progress.hpp"

#include <iomanip>

#include "pommel/base/error.hpp"

namespace Pommel::Cli {
namespace {

constexpr const char* eraseLine = "\r\033[K";
/// A line that wraps could not be overwritten.
constexpr std::size_t terminalWidth = 79;

}  // namespace

void Progress::begin(const std::string& step) {
  step_ = step;
  show(step + " ...");
}

void Progress::iteration(int number, double residual) {
  const std::chrono::milliseconds interval(style_ == Style::Terminal ? 200 : 1000);
  if (style_ == Style::Silent || Clock::now() - latest_ < interval) return;
  show(text(step_, ": iteration ", number, ", residual ", std::scientific, std::setprecision(2), residual));
}

void Progress::clear() {
  if (visible_) stream_ << eraseLine << std::flush;
  visible_ = false;
}

void Progress::show(const std::string& line) {
  latest_ = Clock::now();
  if (style_ == Style::Log) stream_ << line + '\n' << std::flush;
  if (style_ != Style::Terminal) return;
  stream_ << eraseLine + line.substr(0, terminalWidth) << std::flush;
  visible_ = true;
}

}  // namespace Pommel::Cli
