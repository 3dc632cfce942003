#include <gtest/gtest.h>
#include <mpi.h>

#include <Tpetra_Core.hpp>
#include <iostream>

namespace {

/// Stands in for the usual printer on ranks above 0, so that only their failures show.
class FailurePrinter : public testing::EmptyTestEventListener {
 public:
  explicit FailurePrinter(int rank) : rank_(rank) {}
  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (!result.failed()) return;
    const char* file = result.file_name() != nullptr ? result.file_name() : "?";
    std::cerr << "[rank " << rank_ << "] " << file << ':' << result.line_number() << '\n'
              << result.summary() << '\n';
  }

 private:
  int rank_;
};

constexpr int skippedStatus = 77;

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  testing::UnitTest& tests = *testing::UnitTest::GetInstance();
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank != 0) {
    delete tests.listeners().Release(tests.listeners().default_result_printer());
    tests.listeners().Append(new FailurePrinter(rank));
  }
  int failed = RUN_ALL_TESTS();
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  if (failed != 0) return 1;
  return tests.successful_test_count() == 0 && tests.skipped_test_count() > 0 ? skippedStatus : 0;
}
