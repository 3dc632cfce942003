#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace Pommel {

/// Auto's judge. It counts the digits that a stage gains for its work in the real solve, and says when a
/// later stage would finish sooner. Work is in the unit of `noteWork`.
class Watch {
 public:
  /// What setting a later stage up and solving with it should take. It is asked at most once, and may be
  /// collective.
  struct Price {
    std::function<double()> work;
    bool isSure = false;
  };
  struct Progress {
    /// Collective. The work of all steps since the watch began.
    std::function<double()> work;
    /// What the stages so far have taken before those steps, their set-ups included.
    double spent = 0;
    /// Whether the stage is a factorisation, which shows its rate at once.
    bool isSure = false;
  };

  /// `later` are the stages still open; with none, the watch never gives up.
  Watch(std::vector<Price> later, Progress progress, double tolerance, int iterationsLeft);

  /// Collective. Takes the residual after one more step, and returns whether to go on.
  bool proceed(double residual);
  /// Whether enough steps have been seen to trust that the stage will finish soon.
  bool looksFast() const;
  /// Collective. How many of the later stages to pass over, because a sure one is cheap enough.
  std::size_t stagesToSkip();
  /// Collective. All work so far.
  double spent() const { return progress_.spent + progress_.work(); }
  /// The rate so far, in words.
  std::string verdict() const;

 private:
  double price(std::size_t stage);
  double remainingSteps() const;
  std::size_t firstLook() const;

  std::vector<Price> later_;
  std::vector<std::optional<double>> prices_;
  Progress progress_;
  double tolerance_;
  int iterationsLeft_;
  std::vector<double> history_;
  /// Measured at the first look.
  double workPerStep_ = 0;
};

}  // namespace Pommel
