#include "pommel/automatic/watch.hpp"

#include <cmath>

#include "support/checks.hpp"

namespace Pommel::Test {
namespace {

/// Each step is one unit of work.
struct Counted : Watch {
  Counted(std::vector<Price> later, int iterationsLeft, double spent = 0, bool isSure = false,
          const std::shared_ptr<double>& counter = std::make_shared<double>())
      : Watch(std::move(later), {[counter] { return *counter; }, spent, isSure}, 1e-8, iterationsLeft),
        steps(counter) {}
  bool proceed(double residual) {
    ++*steps;
    return Watch::proceed(residual);
  }
  std::shared_ptr<double> steps;
};

/// The last two stages are sure.
Counted watchWith(const std::vector<double>& prices, int iterationsLeft = 1000, double spent = 0,
                  bool isSure = false) {
  std::vector<Watch::Price> later;
  later.reserve(prices.size());
  for (const double price : prices)
    later.push_back({[price] { return price; }, later.size() + 2 >= prices.size()});
  return {later, iterationsLeft, spent, isSure};
}

/// The step at which the watch gives up on a residual that needs `steps` for eight digits; 0 if it never
/// does.
int stepOfGivingUp(Counted watch, int steps) {
  for (int step = 1; step <= std::min(steps, 1000); ++step) {
    if (!watch.proceed(std::pow(1e-8, step / static_cast<double>(steps)))) return step;
  }
  return 0;
}

TEST(Watch, NeverGivesUpTheLastStage) { EXPECT_EQ(stepOfGivingUp(watchWith({}), 100000), 0); }

TEST(Watch, DoesNotPriceAFastStage) {
  int questions = 0;
  EXPECT_EQ(stepOfGivingUp(Counted({Watch::Price{[&] { return ++questions; }}}, 1000), 35), 0);
  EXPECT_EQ(questions, 0);
}

TEST(Watch, LeavesOnlyForAStageThatIsClearlyCheaper) {
  EXPECT_EQ(stepOfGivingUp(watchWith({200}), 260), 0);
  // It is patient for 12% of the price, and for the steps that tell the rate.
  EXPECT_EQ(stepOfGivingUp(watchWith({200}), 600), 24);
  EXPECT_EQ(stepOfGivingUp(watchWith({20}), 600), 8);
}

TEST(Watch, JudgesFactorsAfterAFewSteps) {
  EXPECT_EQ(stepOfGivingUp(watchWith({10}, 1000, 0, true), 40), 4);
  EXPECT_EQ(stepOfGivingUp(watchWith({10}, 1000, 0, true), 15), 0);
}

TEST(Watch, LeavesRoomForTheNextStageBeforeTheLimit) {
  EXPECT_EQ(stepOfGivingUp(watchWith({1e6}, 100), 150), 50);
  EXPECT_EQ(stepOfGivingUp(watchWith({1e6}), 5000), 200);
}

TEST(Watch, SkipsADoubtfulStageForACheapSureOne) {
  EXPECT_EQ(watchWith({150, 200, 10}).stagesToSkip(), 1);
  EXPECT_EQ(watchWith({150, 150, 3000, 10}, 1000, 2000).stagesToSkip(), 2);
  EXPECT_EQ(watchWith({150, 3000, 10}).stagesToSkip(), 0);
  EXPECT_EQ(watchWith({150, 10}).stagesToSkip(), 0);
}

TEST(Watch, KeepsTheRateAcrossARecomputedResidual) {
  Counted watch = watchWith({1});
  for (int step = 1; step <= 20; ++step)
    EXPECT_TRUE(watch.proceed(std::pow(0.5, step) * (step > 12 ? 1e3 : 1)));
  EXPECT_TRUE(watch.looksFast());
}

TEST(Watch, SitsOutThePlateauAfterARestart) {
  Counted watch = watchWith({100});
  for (int step = 1; step <= 100; ++step)
    EXPECT_TRUE(watch.proceed(std::pow(10, -0.1 * std::min(step, 50)))) << step;
}

TEST(Watch, LeavesAStageThatHasCostMoreThanASureOne) {
  // Fewer steps remain at any time than the sure stage would cost.
  Counted watch = watchWith({100});
  int step = 1;
  while (step < 200 && watch.proceed(std::pow(1e-8, 1 - std::exp(-step / 110.0)))) ++step;
  EXPECT_EQ(step, 131);
}

TEST(Watch, SaysWhenThereWasNoProgress) {
  Counted watch = watchWith({1});
  while (watch.proceed(0.5)) continue;
  EXPECT_TRUE(mentions(watch.verdict(), "after 8 iterations there was no progress"));
}

}  // namespace
}  // namespace Pommel::Test
