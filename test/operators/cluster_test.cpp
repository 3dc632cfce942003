// What a cluster does differently: the application's own messages, and the limits of a batch system.

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "pommel/base/memory_limits.hpp"
#include "pommel/parallel/channel.hpp"
#include "pommel/parallel/halo.hpp"
#include "support/checks.hpp"

namespace Pommel::Test {
namespace {

TEST(Cluster, ParcelsOfSuccessiveExchangesStayApart) {
  const int rank = world()->getRank();
  const auto sends = [](int from, int to, int round) { return (from + 2 * to + round) % 3 != 0; };
  for (int round = 0; round < 30; ++round) {
    std::vector<Parcel> outgoing;
    std::vector<int> senders;
    for (int other = 0; other < rankCount(); ++other) {
      if (sends(rank, other, round))
        outgoing.push_back({other, std::vector<char>(1 + 4000 * rank, static_cast<char>(round))});
      if (sends(other, rank, round)) senders.push_back(other);
    }
    std::vector<int> came;
    for (const Parcel& parcel : exchangeParcels(world(), outgoing)) {
      came.push_back(parcel.rank);
      EXPECT_TRUE(parcel.bytes == std::vector<char>(1 + 4000 * parcel.rank, static_cast<char>(round)));
    }
    EXPECT_EQ(came, senders);
  }
}

TEST(Cluster, AReceiveOfTheApplicationGetsNoneOfOurMessages) {
  const int rank = world()->getRank();
  const int next = (rank + 1) % rankCount();
  double received = 0;
  MPI_Request pending = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_DOUBLE, MPI_ANY_SOURCE, MPI_ANY_TAG, rawComm(world()), &pending);
  const Halo halo(Layout(world(), 1), next == rank ? GlobalIds() : GlobalIds{next});
  EXPECT_EQ(halo.extended(Values{1.0 * rank}).back(), next);
  const double own = -1;
  MPI_Send(&own, 1, MPI_DOUBLE, next, 7, rawComm(world()));
  MPI_Wait(&pending, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, own);
}

TEST(Cluster, CountsOfEntriesDoNotOverflowWhateverTheIds) {
  constexpr Count own = 2'000'000'000;
  EXPECT_EQ(countAll(world(), 2 * own), 2 * own * rankCount());
}

TEST(Cluster, AFailureOnOneRankIsThrownOnAllThatReturn) {
  EXPECT_TRUE(
      refuses([] { throwIfAnyOrAbort(world(), rank() == rankCount() - 1 ? "no room" : "", 60); }, "no room"));
}

/// The test abandoned_rank runs this, and checks what it prints.
TEST(Cluster, DISABLED_AFailureOnOneRankEndsTheJobIfTheOthersWait) {
  privateComm(world());
  if (rank() != 1) MPI_Barrier(rawComm(world()));
  throwIfAnyOrAbort(world(), "no room", 0.1);
}

TEST(Cluster, TheMemoryLimitOfAJobHoldsForItsSteps) {
  const std::string root = text(testing::TempDir(), "pommel-groups-", getpid());
  const auto put = [&](const std::string& path, const std::string& content) {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << content;
  };
  put("/proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 80 kB\n");
  EXPECT_EQ(memoryLeftOnNode(root), 80 * 1024);
  put("/proc/self/cgroup", "0::/slurm/job/step\n");
  put("/sys/fs/cgroup/slurm/job/step/memory.max", "max\n");
  put("/sys/fs/cgroup/slurm/job/memory.max", "5000\n");
  put("/sys/fs/cgroup/slurm/job/memory.stat", "anon 1200\nfile 3000\n");
  EXPECT_EQ(memoryLeftOnNode(root), 3800);
  // Shared memory and the kernel's own count too, and cached files do not.
  put("/sys/fs/cgroup/slurm/job/memory.stat",
      "anon 1200\nfile 3000\nshmem 700\nactive_file 300\ninactive_file 2000\n");
  EXPECT_EQ(memoryLeftOnNode(root), 3100);
  put("/sys/fs/cgroup/slurm/job/memory.current", "4300\n");
  EXPECT_EQ(memoryLeftOnNode(root), 3000);
  put("/proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/job/step\n");
  put("/sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "7000\n");
  put("/sys/fs/cgroup/memory/slurm/memory.stat", "rss 1\ntotal_rss 500\n");
  EXPECT_EQ(memoryLeftOnNode(root), 6500);
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace Pommel::Test
