#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <memory>

#include "pommel/pommel.h"
#include "support/dense.hpp"

namespace Pommel::Test {
namespace {

/// A nonsymmetric saddle point system, of which this rank holds some rows in the C API's form.
class CApi : public testing::Test {
 protected:
  static constexpr int leading = 30;
  static constexpr int size = 40;

  void SetUp() override {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    k = drawMatrix();
    ownRows(size * rank / ranks, size * (rank + 1) / ranks);
  }
  void TearDown() override { pommel_destroy(solver); }

  Dense drawMatrix() {
    Dense drawn = randomDense(size, size, random, 0.2);
    drawn.place(leading, leading, Dense(size - leading, size - leading));
    for (int i = 0; i < leading; ++i) drawn(i, i) = 10;
    for (int i = leading; i < size; ++i) drawn(i, i - leading) = drawn(i - leading, i) = 3;
    return drawn;
  }

  /// With `scrambled`, each row runs backwards and gives every entry in two parts.
  void ownRows(int begin, int end, bool scrambled = false) {
    first = begin;
    rows = end - begin;
    starts = {0};
    columns.clear();
    values.clear();
    for (int i = begin; i < end; ++i) {
      for (const double share : scrambled ? std::vector{0.25, 0.75} : std::vector{1.0}) {
        for (int place = 0; place < size; ++place) {
          const int j = scrambled ? size - 1 - place : place;
          if (k(i, j) == 0) continue;
          columns.push_back(j);
          values.push_back(share * k(i, j));
        }
      }
      starts.push_back(static_cast<int64_t>(columns.size()));
    }
  }

  int create() {
    return pommel_create(MPI_COMM_WORLD, rows, starts.data(), columns.data(), values.data(), &solver);
  }
  int rebuild() { return pommel_rebuild(solver, starts.data(), columns.data(), values.data()); }
  bool isLast() const { return rank == ranks - 1; }
  std::vector<double> ownPart(const Dense& whole) const {
    return whole.part(first, 0, rows, whole.columns()).values();
  }

  pommel_report report() const {
    pommel_report result{};
    EXPECT_EQ(pommel_get_report(solver, &result), POMMEL_SUCCESS);
    return result;
  }

  void expectSolves(int count = 1, decltype(pommel_solve)* call = pommel_solve) {
    const Dense exact = randomDense(size, count, random);
    const std::vector<double> b = ownPart((call == pommel_solve ? k : transpose(k)) * exact);
    std::vector<double> x(b.size());
    EXPECT_EQ(call(solver, count, b.data(), x.data()), POMMEL_SUCCESS) << pommel_error_message();
    EXPECT_THAT(x, testing::Pointwise(testing::DoubleNear(1e-5), ownPart(exact)));
  }

  static void expectRefused(int status, const std::string& words) {
    EXPECT_EQ(status, POMMEL_BAD_INPUT) << words;
    EXPECT_THAT(pommel_error_message(), testing::HasSubstr(words));
  }

  Random random{24};
  Dense k;
  int rank = 0;
  int ranks = 0;
  int first = 0;
  int rows = 0;
  std::vector<int64_t> starts;
  std::vector<int64_t> columns;
  std::vector<double> values;
  pommel_solver* solver = nullptr;
};

TEST_F(CApi, SolvesSeveralColumnsAndTheTranspose) {
  ASSERT_EQ(create(), POMMEL_SUCCESS);
  std::fill(values.begin(), values.end(), NAN);
  expectSolves(3);
  expectSolves(2, pommel_solve_transposed);
  const pommel_report result = report();
  EXPECT_EQ(result.converged, 1);
  EXPECT_LE(result.relative_residual, 1e-8);
  EXPECT_THAT(std::vector(result.block_sizes, result.block_sizes + result.fields),
              testing::ElementsAre(leading, size - leading));
  EXPECT_LT(result.estimated_errors[1], 1e-4);
  EXPECT_LE(result.history[result.history_length - 1], result.relative_residual);
  EXPECT_THAT(result.text,
              testing::AllOf(testing::HasSubstr(result.method), testing::HasSubstr(result.stop_reason)));
  EXPECT_STREQ(pommel_error_message(), "");
}

TEST_F(CApi, RebuildsWithNewValuesOrANewPatternInAnyOrder) {
  ASSERT_EQ(create(), POMMEL_SUCCESS);
  for (const bool scrambled : {true, false}) {
    k = drawMatrix();
    ownRows(first, first + rows, scrambled);
    EXPECT_EQ(rebuild(), POMMEL_SUCCESS);
    expectSolves();
    for (double& entry : k.values()) entry *= uniform(random, 1, 1.5);
    ownRows(first, first + rows, scrambled);
    EXPECT_EQ(pommel_rebuild_values(solver, values.data()), POMMEL_SUCCESS);
    expectSolves();
  }
}

TEST_F(CApi, TakesNullArraysFromARankWithoutRows) {
  ownRows(0, isLast() ? size : 0);
  ASSERT_EQ(isLast() ? create() : pommel_create(MPI_COMM_WORLD, 0, nullptr, nullptr, nullptr, &solver),
            POMMEL_SUCCESS);
  expectSolves(2);
  expectSolves(1, pommel_solve_transposed);
}

TEST_F(CApi, StartsFromTheGuessAndTellsAFailedSolve) {
  ASSERT_EQ(create(), POMMEL_SUCCESS);
  EXPECT_EQ(pommel_set(solver, "Maximum Iterations", "0"), POMMEL_SUCCESS);
  const Dense exact = randomDense(size, 1, random);
  const std::vector<double> b = ownPart(k * exact);
  std::vector<double> x(rows);
  EXPECT_EQ(pommel_solve(solver, 1, b.data(), x.data()), POMMEL_NOT_CONVERGED);
  const std::string message = pommel_error_message();
  EXPECT_EQ(message, report().stop_reason);
  x = ownPart(exact);
  EXPECT_EQ(pommel_solve(solver, 1, b.data(), x.data()), POMMEL_SUCCESS);
}

TEST_F(CApi, KeepsTheSetUpOnlyForNewLimits) {
  ASSERT_EQ(create(), POMMEL_SUCCESS);
  EXPECT_EQ(pommel_set_up(solver), POMMEL_SUCCESS);
  EXPECT_EQ(pommel_set(solver, "Tolerance", "1e-12"), POMMEL_SUCCESS);
  EXPECT_TRUE(std::isnan(report().estimated_errors[0]));
  expectSolves();
  EXPECT_THAT(report().stop_reason, testing::HasSubstr("1e-12"));
  EXPECT_EQ(pommel_set(solver, "Type", "ss"), POMMEL_SUCCESS);
  pommel_report none;
  expectRefused(pommel_get_report(solver, &none), "no report");
}

TEST_F(CApi, SetsTypedKeysInSublists) {
  ASSERT_EQ(create(), POMMEL_SUCCESS);
  const std::string entry = "Inverse Factory Library/mine/";
  const std::vector<std::pair<std::string, std::string>> keys{
      {"Type", "ss"},
      {"Alpha", "0.25"},
      {"Inverse Type", "mine"},
      {entry + "Type", "Ifpack2"},
      {entry + "Prec Type", "RELAXATION"},
      {entry + "Ifpack2 Settings/relaxation: sweeps", "2"},
      {entry + "Ifpack2 Settings/relaxation: damping factor", "0.9"},
      {"Application", "Leading First"}};
  for (const auto& [key, value] : keys)
    EXPECT_EQ(pommel_set(solver, key.c_str(), value.c_str()), POMMEL_SUCCESS) << key;
  expectSolves();
  EXPECT_THAT(report().text,
              testing::AllOf(testing::HasSubstr("Alpha = 0.25"), testing::HasSubstr("Ifpack2")));
}

TEST_F(CApi, ReadsXmlOnRankZero) {
  ASSERT_EQ(create(), POMMEL_SUCCESS);
  const std::string path = std::filesystem::temp_directory_path() / ("pommel-c-" + std::to_string(getpid()));
  if (rank == 0)
    std::ofstream(path)
        << R"(<ParameterList><Parameter name="Type" type="string" value="Pommel SS"/></ParameterList>)";
  EXPECT_EQ(pommel_read_xml(solver, path.c_str()), POMMEL_SUCCESS);
  std::filesystem::remove(path);
  expectRefused(pommel_read_xml(solver, path.c_str()), "cannot be read");
  expectSolves();
  EXPECT_STREQ(report().method, "ss");
}

TEST_F(CApi, TakesLabelsAndVectors) {
  ASSERT_EQ(create(), POMMEL_SUCCESS);
  std::vector<int> labels(rows);
  for (int i = 0; i < rows; ++i) labels[i] = first + i < leading ? 0 : 1;
  EXPECT_EQ(pommel_set_labels(solver, labels.data()), POMMEL_SUCCESS);
  const std::vector<double> axes = ownPart(randomDense(size, 2, random));
  EXPECT_EQ(pommel_set_vectors(solver, "Coordinates", rows, 2, axes.data()), POMMEL_SUCCESS);
  expectRefused(pommel_set_vectors(solver, "Coordinate", rows, 2, axes.data()), "Did you mean");
  expectSolves();
  EXPECT_THAT(report().text, testing::HasSubstr("from the given labels"));
}

TEST_F(CApi, RefusesABadMatrixFromOneRankOnAll) {
  const std::vector<std::pair<std::string, std::function<void()>>> faults{
      {"the column 40 is not among 0 to 39", [&] { columns.back() = size; }},
      {"the column -1 is", [&] { columns[0] = -1; }},
      {"the column 4294967296 is", [&] { columns[0] = int64_t{1} << 32; }},
      {"row 1 ends before it starts", [&] { starts[2] = 0; }},
      {"must start at 0", [&] { starts[0] = 1; }},
      {"over 2^31 - 1 entries", [&] { starts.back() = int64_t{1} << 40; }},
      {"NaN", [&] { values[0] = NAN; }},
      {"the row starts are null", [&] { starts = std::vector<int64_t>(); }},
      {"the columns are null", [&] { columns = std::vector<int64_t>(); }},
      {"the values are null", [&] { values = std::vector<double>(); }}};
  for (const auto& [words, spoil] : faults) {
    ownRows(first, first + rows);
    ASSERT_EQ(create(), POMMEL_SUCCESS);
    const std::unique_ptr<pommel_solver, decltype(&pommel_destroy)> intact(solver, pommel_destroy);
    EXPECT_EQ(pommel_set_up(solver), POMMEL_SUCCESS);
    if (isLast()) spoil();
    expectRefused(rebuild(), words);
    expectSolves();
    expectRefused(create(), words);
    EXPECT_EQ(solver, nullptr);
  }
}

TEST_F(CApi, RefusesBadArgumentsFromOneRankOnAll) {
  const auto createOn = [&](MPI_Comm comm, int count, pommel_solver** place) {
    return pommel_create(comm, count, starts.data(), columns.data(), values.data(), place);
  };
  expectRefused(createOn(MPI_COMM_NULL, rows, &solver), "MPI_COMM_NULL");
  expectRefused(createOn(MPI_COMM_WORLD, 0, &solver), "no rank has any rows");
  expectRefused(createOn(MPI_COMM_WORLD, isLast() ? -1 : rows, &solver), "not -1");
  expectRefused(createOn(MPI_COMM_WORLD, rows, isLast() ? nullptr : &solver), "is null");
  expectRefused(pommel_set_up(nullptr), "the solver is null");

  ASSERT_EQ(create(), POMMEL_SUCCESS);
  expectRefused(pommel_set(solver, isLast() ? "Tolerence" : "Tolerance", "1e-9"),
                "Did you mean \"Tolerance\"");
  expectRefused(pommel_set(solver, "Tolerance", isLast() ? "small" : "1e-9"), "must be a number");
  expectRefused(pommel_set(solver, isLast() ? nullptr : "Tolerance", "1e-9"), "the key is null");
  expectRefused(pommel_read_xml(solver, isLast() ? nullptr : "any"), "the path is null");
  std::vector<int> labels(rows);
  expectRefused(pommel_set_labels(solver, isLast() ? nullptr : labels.data()), "is null");
  std::vector<double> b(2 * std::size_t{size}, 1);
  std::vector<double> x(b.size());
  expectRefused(pommel_solve(solver, 1, isLast() ? nullptr : b.data(), x.data()), "b is null");
  expectRefused(pommel_solve(solver, 1, b.data(), isLast() ? nullptr : x.data()), "x is null");
  expectRefused(pommel_solve(solver, isLast() ? 0 : 1, b.data(), x.data()), "at least one column");
  if (ranks > 1) {
    expectRefused(pommel_set(solver, "Restart", isLast() ? "10" : "20"), "rank");
    expectRefused(pommel_solve(solver, isLast() ? 2 : 1, b.data(), x.data()), "fewer columns");
    expectRefused((isLast() ? pommel_solve : pommel_solve_transposed)(solver, 1, b.data(), x.data()),
                  "only some ranks");
  }
  if (isLast()) b[0] = INFINITY;
  expectRefused(pommel_solve(solver, 1, b.data(), x.data()), "b holds NaN or inf");
  expectSolves();
}

}  // namespace
}  // namespace Pommel::Test
