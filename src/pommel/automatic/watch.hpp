#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace Pommel {

/// Follows the convergence of one stage, and says when a later stage would finish sooner.
class Watch {
 public:
  /// What a later stage costs, in iterations of this one. It is asked at most once, and may be collective.
  struct Price {
    std::function<double()> iterations;
    bool isSure = false;
  };

  /// `later` are the stages still open; with none, the watch never gives up.
  Watch(std::vector<Price> later, double tolerance, int iterationsLeft);

  /// Collective. Takes the residual after one more step, and returns whether to go on.
  bool proceed(double residual);
  /// Whether enough steps have been seen to trust that the stage will finish soon.
  bool looksFast() const;
  /// Collective. How many of the later stages to pass over, because the one after them is cheaper still.
  std::size_t stagesToSkip();
  /// The rate so far, in words.
  std::string verdict() const;

 private:
  double cost(std::size_t stage);
  double remainingSteps() const;

  std::vector<Price> later_;
  std::vector<std::optional<double>> costs_;
  double tolerance_;
  int iterationsLeft_;
  std::vector<double> history_;
};

}  // namespace Pommel
