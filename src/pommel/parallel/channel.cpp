#include "pommel/parallel/channel.hpp"

#include <algorithm>
#include <iostream>
#include <limits>

namespace Pommel {
namespace {

struct Channel {
  MPI_Comm comm = MPI_COMM_NULL;
  /// A rank may be one exchange ahead of another, so the exchanges take two tags in turn.
  bool odd = false;
};

int closeChannel(MPI_Comm /*comm*/, int /*key*/, void* value, void* /*state*/) {
  const std::unique_ptr<Channel> channel(static_cast<Channel*>(value));
  int finalised = 0;
  MPI_Finalized(&finalised);
  return finalised != 0 ? MPI_SUCCESS : MPI_Comm_free(&channel->comm);
}

Channel& channelOf(const Comm& comm) {
  static const int key = [] {
    int created = MPI_KEYVAL_INVALID;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, closeChannel, &created, nullptr);
    return created;
  }();
  Channel* channel = nullptr;
  int found = 0;
  MPI_Comm_get_attr(rawComm(comm), key, static_cast<void*>(&channel), &found);
  if (found == 0) {
    channel = new Channel;
    MPI_Comm_dup(rawComm(comm), &channel->comm);
    MPI_Comm_set_attr(rawComm(comm), key, channel);
  }
  return *channel;
}

/// MPI counts in ints, so a larger parcel goes as several messages, which arrive in order.
constexpr std::size_t largestMessage = std::numeric_limits<int>::max();

void receiveIfWaiting(MPI_Comm comm, int tag, std::vector<Parcel>& incoming) {
  int waiting = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, tag, comm, &waiting, &status);
  if (waiting == 0) return;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  auto parcel = std::lower_bound(incoming.begin(), incoming.end(), status.MPI_SOURCE,
                                 [](const Parcel& own, int rank) { return own.rank < rank; });
  if (parcel == incoming.end() || parcel->rank != status.MPI_SOURCE)
    parcel = incoming.insert(parcel, {status.MPI_SOURCE, {}});
  parcel->bytes.resize(parcel->bytes.size() + size);
  MPI_Recv(parcel->bytes.data() + parcel->bytes.size() - size, size, MPI_BYTE, parcel->rank, tag, comm,
           MPI_STATUS_IGNORE);
}

}  // namespace

MPI_Comm privateComm(const Comm& comm) { return channelOf(comm).comm; }

std::vector<Parcel> exchangeParcels(const Comm& comm, const std::vector<Parcel>& outgoing) {
  Channel& channel = channelOf(comm);
  channel.odd = !channel.odd;
  const int tag = plannedTag + (channel.odd ? 1 : 2);
  std::vector<MPI_Request> sends;
  for (const auto& [rank, bytes] : outgoing) {
    for (std::size_t done = 0; done < bytes.size(); done += largestMessage) {
      MPI_Issend(&bytes[done], static_cast<int>(std::min(largestMessage, bytes.size() - done)), MPI_BYTE,
                 rank, tag, channel.comm, &sends.emplace_back());
    }
  }
  std::vector<Parcel> incoming;
  const auto receiveUntilDone = [&](std::vector<MPI_Request>& requests) {
    for (int done = 0; done == 0;) {
      receiveIfWaiting(channel.comm, tag, incoming);
      MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    }
  };
  // A synchronous send ends only once it is received, so after the barrier no message is left.
  receiveUntilDone(sends);
  std::vector<MPI_Request> barrier(1);
  MPI_Ibarrier(channel.comm, barrier.data());
  receiveUntilDone(barrier);
  return incoming;
}

void throwIfAnyOrAbort(const Comm& comm, const std::string& problem, double patience) {
  if (comm->getSize() > 1) {
    std::vector<MPI_Request> barrier(1);
    MPI_Ibarrier(privateComm(comm), barrier.data());
    const double start = MPI_Wtime();
    for (int done = 0; done == 0;) {
      MPI_Test(barrier.data(), &done, MPI_STATUS_IGNORE);
      if (done != 0 || problem.empty() || MPI_Wtime() - start < patience) continue;
      std::cerr << "Pommel, on rank " << comm->getRank() << ": " << problem
                << "\nThe other ranks did not return, so the job ends.\n";
      MPI_Abort(rawComm(comm), 1);
    }
  }
  throwIfAny(comm, problem);
}

}  // namespace Pommel
