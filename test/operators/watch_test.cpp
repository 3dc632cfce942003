#include "pommel/automatic/watch.hpp"

#include <cmath>

#include "support/checks.hpp"

namespace Pommel::Test {
namespace {

/// The last two stages are sure.
Watch watchWith(const std::vector<double>& prices, int iterationsLeft = 1000) {
  std::vector<Watch::Price> later;
  later.reserve(prices.size());
  for (const double price : prices)
    later.push_back({[price] { return price; }, later.size() + 2 >= prices.size()});
  return {later, 1e-8, iterationsLeft};
}

/// The step at which the watch gives up on a residual that needs `steps` for eight digits; 0 if it never
/// does.
int stepOfGivingUp(Watch watch, int steps) {
  for (int step = 1; step <= std::min(steps, 1000); ++step) {
    if (!watch.proceed(std::pow(1e-8, step / static_cast<double>(steps)))) return step;
  }
  return 0;
}

TEST(Watch, NeverGivesUpTheLastStage) { EXPECT_EQ(stepOfGivingUp(watchWith({}), 100000), 0); }

TEST(Watch, DoesNotPriceAFastStage) {
  int questions = 0;
  EXPECT_EQ(stepOfGivingUp(Watch({Watch::Price{[&] { return ++questions; }}}, 1e-8, 1000), 55), 0);
  EXPECT_EQ(questions, 0);
}

TEST(Watch, LeavesOnlyForAStageThatIsClearlyCheaper) {
  EXPECT_EQ(stepOfGivingUp(watchWith({200}), 300), 0);
  EXPECT_EQ(stepOfGivingUp(watchWith({200}), 600), 50);
  EXPECT_EQ(stepOfGivingUp(watchWith({20}), 600), 10);
}

TEST(Watch, LeavesRoomForTheNextStageBeforeTheLimit) {
  EXPECT_EQ(stepOfGivingUp(watchWith({1e6}, 100), 150), 50);
  EXPECT_EQ(stepOfGivingUp(watchWith({1e6}), 5000), 200);
}

TEST(Watch, SkipsADoubtfulStageForACheapSureOne) {
  EXPECT_EQ(watchWith({150, 300, 10}).stagesToSkip(), 1);
  EXPECT_EQ(watchWith({150, 3000, 10}).stagesToSkip(), 0);
  EXPECT_EQ(watchWith({150, 10}).stagesToSkip(), 0);
}

TEST(Watch, KeepsTheRateAcrossARecomputedResidual) {
  Watch watch = watchWith({1});
  for (int step = 1; step <= 20; ++step)
    EXPECT_TRUE(watch.proceed(std::pow(0.5, step) * (step > 12 ? 1e3 : 1)));
  EXPECT_TRUE(watch.looksFast());
}

TEST(Watch, SitsOutThePlateauAfterARestart) {
  Watch watch = watchWith({100});
  for (int step = 1; step <= 100; ++step)
    EXPECT_TRUE(watch.proceed(std::pow(10, -0.1 * std::min(step, 50)))) << step;
}

TEST(Watch, SaysWhenThereWasNoProgress) {
  Watch watch = watchWith({1});
  while (watch.proceed(0.5)) continue;
  EXPECT_TRUE(mentions(watch.verdict(), "after 10 iterations there was no progress"));
}

}  // namespace
}  // namespace Pommel::Test
