#pragma once

#include <chrono>
#include <ostream>
#include <string>

namespace Pommel::Cli {

/// Says what a long run is doing.
class Progress {
 public:
  /// A terminal gets one line that is overwritten; a log gets a line for each step and each second.
  enum class Style { Silent, Terminal, Log };

  Progress(std::ostream& stream, Style style) : stream_(stream), style_(style) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  void begin(const std::string& step);
  void iteration(int number, double residual);
  /// Call it before other output.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  void show(const std::string& line);

  std::ostream& stream_;
  Style style_;
  std::string step_;
  Clock::time_point latest_ = Clock::now();
  bool visible_ = false;
};

}  // namespace Pommel::Cli
