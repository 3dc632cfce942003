#include "pommel/parallel/halo.hpp"

#include <algorithm>
#include <numeric>

namespace Pommel {
namespace {

constexpr int haloTag = 28711;

/// Sends `counts[r]` items to each rank r. On return `counts` holds how many came from each.
template <class T>
std::vector<T> allToAll(const Comm& comm, const std::vector<T>& outgoing, std::vector<int>& counts) {
  if (comm->getSize() == 1) return outgoing;
  const std::vector<int> sent = counts;
  MPI_Alltoall(sent.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, rawComm(comm));
  std::vector<int> sentAt(sent.size() + 1);
  std::vector<int> receivedAt(sent.size() + 1);
  std::partial_sum(sent.begin(), sent.end(), sentAt.begin() + 1);
  std::partial_sum(counts.begin(), counts.end(), receivedAt.begin() + 1);
  std::vector<T> incoming(receivedAt.back());
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(T), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Alltoallv(outgoing.data(), sent.data(), sentAt.data(), item, incoming.data(), counts.data(),
                receivedAt.data(), item, rawComm(comm));
  MPI_Type_free(&item);
  return incoming;
}

}  // namespace

std::vector<Entry> deliver(const Comm& comm, const std::vector<std::vector<Entry>>& outgoing) {
  std::vector<Entry> packed;
  std::vector<int> counts;
  for (const auto& entries : outgoing) {
    counts.push_back(static_cast<int>(entries.size()));
    packed.insert(packed.end(), entries.begin(), entries.end());
  }
  return allToAll(comm, packed, counts);
}

Halo::Halo(Layout layout, GlobalIds ghosts) : layout_(std::move(layout)), ghosts_(std::move(ghosts)) {
  const auto messages = [](const std::vector<int>& counts) {
    std::vector<Message> list;
    int begin = 0;
    for (int rank = 0; rank < static_cast<int>(counts.size()); ++rank) {
      if (counts[rank] > 0) list.push_back({rank, begin, begin + counts[rank]});
      begin += counts[rank];
    }
    return list;
  };
  std::vector<int> counts(layout_.comm()->getSize());
  for (const GlobalOrdinal id : ghosts_) ++counts[layout_.owner(id)];
  receives_ = messages(counts);
  for (const GlobalOrdinal id : allToAll(layout_.comm(), ghosts_, counts)) {
    shared_.push_back(static_cast<int>(id - layout_.first()));
  }
  sends_ = messages(counts);
  sharedOnDevice_ = copyToDevice(shared_);
  requests_.resize(sends_.size() + receives_.size());
}

void Halo::transfer(const void* outgoing, void* incoming, int itemBytes) const {
  if (requests_.empty()) return;
  MPI_Comm comm = rawComm(layout_.comm());
  MPI_Request* request = requests_.data();
  for (const Message& message : receives_) {
    MPI_Irecv(static_cast<char*>(incoming) + std::ptrdiff_t{message.begin} * itemBytes,
              (message.end - message.begin) * itemBytes, MPI_BYTE, message.rank, haloTag, comm, request++);
  }
  for (const Message& message : sends_) {
    MPI_Isend(static_cast<const char*>(outgoing) + std::ptrdiff_t{message.begin} * itemBytes,
              (message.end - message.begin) * itemBytes, MPI_BYTE, message.rank, haloTag, comm, request++);
  }
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
}

const double* Halo::fetch(const double* x, int width) const {
  if (requests_.empty()) return nullptr;
  if (outgoing_.extent(0) < shared_.size() * width || incoming_.extent(0) < ghosts_.size() * width) {
    outgoing_ = allocate<DeviceArray<double>>(shared_.size() * width);
    incoming_ = allocate<DeviceArray<double>>(ghosts_.size() * width);
    outgoingOnHost_ = mirror<HostArray<double>>(outgoing_);
    incomingOnHost_ = mirror<HostArray<double>>(incoming_);
  }
  double* packed = outgoing_.data();
  const int* shared = sharedOnDevice_.data();
  forEach(
      "pack halo", static_cast<int>(shared_.size()), KOKKOS_LAMBDA(int k) {
        for (int c = 0; c < width; ++c) packed[k * width + c] = x[std::ptrdiff_t{shared[k]} * width + c];
      });
  copyValues(outgoingOnHost_, outgoing_);
  transfer(outgoingOnHost_.data(), incomingOnHost_.data(), static_cast<int>(sizeof(double)) * width);
  copyValues(incoming_, incomingOnHost_);
  return incoming_.data();
}

GhostList::GhostList(Layout layout, GlobalIds ids) : layout_(std::move(layout)), ghosts_(std::move(ids)) {
  const auto owned = [this](GlobalOrdinal id) { return layout_.owns(id); };
  ghosts_.erase(std::remove_if(ghosts_.begin(), ghosts_.end(), owned), ghosts_.end());
  std::sort(ghosts_.begin(), ghosts_.end());
  ghosts_.erase(std::unique(ghosts_.begin(), ghosts_.end()), ghosts_.end());
}

int GhostList::index(GlobalOrdinal id) const {
  if (layout_.owns(id)) return static_cast<int>(id - layout_.first());
  return layout_.size() +
         static_cast<int>(std::lower_bound(ghosts_.begin(), ghosts_.end(), id) - ghosts_.begin());
}

std::vector<int> GhostList::indices(const Halo& halo) const {
  std::vector<int> result;
  result.reserve(halo.ghosts().size());
  for (const GlobalOrdinal id : halo.ghosts()) result.push_back(index(id));
  return result;
}

}  // namespace Pommel
