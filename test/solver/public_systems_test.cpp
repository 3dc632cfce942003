// The public systems under POMMEL_TEST_DATA, as published and disguised.
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <numeric>

#include "pommel/io/files.hpp"
#include "support/checks.hpp"

namespace Pommel::Test {
namespace {

class PublicSystem : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    const char* data = std::getenv("POMMEL_TEST_DATA");
    if (data == nullptr || *data == '\0') GTEST_SKIP() << "POMMEL_TEST_DATA is not set";
    const std::string folder = text(data, "/systems/", GetParam(), "/");
    k = Sparse(*IO::readSystem(folder + "K.mtx.gz", self()));
    const Distribution whole(k.size(), self());
    const bool hasRhs = std::filesystem::exists(folder + "b.mtx.gz");
    b = hasRhs ? whole.gather(*IO::readVectors(folder + "b.mtx.gz", whole.map)) : k.times(sines(k.size()));

    std::ifstream info(folder + "info.json");
    for (std::string word; info >> word && word != "\"block_sizes\":";) continue;
    std::getline(info.ignore(8, '['), blockSizes, ']');
    std::istringstream sizes(blockSizes);
    for (int size = 0; sizes >> size; sizes.ignore()) field.insert(field.end(), size, fieldCount++);
    ASSERT_EQ(field.size(), k.rows.size());
  }

  /// Each entry times the factor of its field.
  Dense scaled(const std::vector<double>& factors, Dense x) const {
    for (int i = 0; i < x.rows(); ++i) x(i) *= factors[field[i]];
    return x;
  }
  Sparse scaled(const std::vector<double>& rows, const std::vector<double>& columns) const {
    return k.changed([&](int i, int j, double value) { return rows[field[i]] * value * columns[field[j]]; });
  }

  /// The relative error in one field, up to a constant on its coupled rows if that is a null vector.
  double errorIn(int f, const Dense& x, const Dense& exact) const {
    Dense error(k.size(), 1);
    Dense size = error;
    Dense constant = error;
    for (int i = 0; i < k.size(); ++i) {
      if (field[i] != f) continue;
      error(i) = x(i) - exact(i);
      size(i) = exact(i);
      const auto coupled = [&](const auto& entry) { return entry.first != i && entry.second != 0; };
      constant(i) = std::any_of(k.rows[i].begin(), k.rows[i].end(), coupled) ? 1 : 0;
    }
    if (frobenius(k.times(constant)) < 1e-9 * frobenius(k.times(size)))
      error = error - (transpose(constant) * error)(0) / (transpose(constant) * constant)(0) * constant;
    return frobenius(error) / frobenius(size);
  }

  Sparse k;
  Dense b;
  std::string blockSizes;
  std::vector<int> field;
  int fieldCount = 0;

 public:
  void solvesAsPublished() const {
    const Distribution rows(k.size());
    EXPECT_TRUE(solved(solve(k, b, rows)));
    EXPECT_TRUE(solved(solve(k, b, rows, parse("Type=ss; Inner=Exact").set("Block Sizes", blockSizes)), 5));
  }

  void solvesPermuted() const {
    std::vector<int> position(k.size());
    std::iota(position.begin(), position.end(), 0);
    std::shuffle(position.begin(), position.end(), Random(1));
    Dense moved = b;
    for (int i = 0; i < k.size(); ++i) moved(position[i]) = b(i);
    EXPECT_TRUE(solved(solve(k.permuted(position), moved, Distribution(k.size()))));
  }

  /// Solves diag(rows)·K·diag(columns), for the solution that is sin(i) in the published units.
  void solvesScaled(const std::vector<double>& rows, const std::vector<double>& columns) const {
    SCOPED_TRACE(text("rows ", testing::PrintToString(rows), ", columns ", testing::PrintToString(columns)));
    const Dense exact = sines(k.size());
    const Solution solution =
        solve(scaled(rows, columns), scaled(rows, k.times(exact)), Distribution(k.size()));
    EXPECT_TRUE(solved(solution));
    for (int f = 0; f < fieldCount; ++f)
      EXPECT_LT(errorIn(f, scaled(columns, solution.x), exact), 1e-4) << "field " << f + 1 << '\n'
                                                                      << solution.report;
  }
};

TEST_P(PublicSystem, IsSolvedInEveryDisguise) {
  solvesAsPublished();
  solvesPermuted();
  const std::vector<double> one{1, 1, 1};
  for (const std::vector<double>& signs : {std::vector{1.0, -1.0, 1.0}, {-1.0, 1.0, 1.0}})
    EXPECT_TRUE(solved(solve(scaled(signs, one), scaled(signs, b), Distribution(k.size()))));
  for (const double factor : {1e8, 1e-8}) {
    solvesScaled({1, factor, 1 / factor}, {1, factor, 1 / factor});
    solvesScaled({factor, 1, 1}, one);
    solvesScaled(one, {1, factor, 1});
  }
}

INSTANTIATE_TEST_SUITE_P(All, PublicSystem,
                         testing::Values("hymls_stokes3d", "ifiss_cavity_q1p0_re100", "ifpack2_mhd",
                                         "maxwell2d_small", "muelu_maxwell3d", "muelu_ns_re1000",
                                         "muelu_stokes_q2q1", "qp_aug2dc", "sqd_qpcboei1_3x3", "teko_lsc"),
                         [](const auto& item) { return item.param; });

}  // namespace
}  // namespace Pommel::Test
