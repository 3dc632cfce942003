#include "pommel/parallel/halo.hpp"

#include <algorithm>
#include <cstring>

#include "pommel/parallel/channel.hpp"

namespace Pommel {
namespace {

template <class T>
Parcel packed(int rank, const T* items, std::size_t count) {
  const auto* bytes = reinterpret_cast<const char*>(items);
  return {rank, {bytes, bytes + count * sizeof(T)}};
}

template <class T>
void unpack(const Parcel& parcel, std::vector<T>& items) {
  const std::size_t before = items.size();
  items.resize(before + parcel.bytes.size() / sizeof(T));
  std::memcpy(&items[before], parcel.bytes.data(), parcel.bytes.size());
}

}  // namespace

std::vector<Entry> deliver(const Comm& comm, const Outbox& outgoing) {
  if (comm->getSize() == 1) return outgoing.empty() ? std::vector<Entry>() : outgoing.at(0);
  std::vector<Parcel> parcels;
  for (const auto& [rank, entries] : outgoing) {
    if (!entries.empty()) parcels.push_back(packed(rank, entries.data(), entries.size()));
  }
  std::vector<Entry> incoming;
  for (const Parcel& parcel : exchangeParcels(comm, parcels)) unpack(parcel, incoming);
  return incoming;
}

Halo::Halo(Layout layout, GlobalIds ghosts) : layout_(std::move(layout)), ghosts_(std::move(ghosts)) {
  if (layout_.comm()->getSize() == 1) return;
  for (int k = 0; k < static_cast<int>(ghosts_.size()); ++k) {
    const int owner = layout_.owner(ghosts_[k]);
    if (receives_.empty() || receives_.back().rank != owner) receives_.push_back({owner, k, k});
    ++receives_.back().end;
  }
  std::vector<Parcel> wanted;
  wanted.reserve(receives_.size());
  for (const Message& message : receives_)
    wanted.push_back(packed(message.rank, &ghosts_[message.begin], message.end - message.begin));
  GlobalIds asked;
  for (const Parcel& parcel : exchangeParcels(layout_.comm(), wanted)) {
    const auto begin = static_cast<int>(asked.size());
    unpack(parcel, asked);
    sends_.push_back({parcel.rank, begin, static_cast<int>(asked.size())});
  }
  for (const GlobalOrdinal id : asked) shared_.push_back(static_cast<int>(id - layout_.first()));
  sharedOnDevice_ = copyToDevice(shared_);
  requests_.resize(sends_.size() + receives_.size());
}

void Halo::transfer(const void* outgoing, void* incoming, int itemBytes) const {
  if (requests_.empty()) return;
  MPI_Comm comm = privateComm(layout_.comm());
  MPI_Request* request = requests_.data();
  for (const Message& message : receives_) {
    MPI_Irecv(static_cast<char*>(incoming) + std::ptrdiff_t{message.begin} * itemBytes,
              (message.end - message.begin) * itemBytes, MPI_BYTE, message.rank, plannedTag, comm, request++);
  }
  for (const Message& message : sends_) {
    MPI_Isend(static_cast<const char*>(outgoing) + std::ptrdiff_t{message.begin} * itemBytes,
              (message.end - message.begin) * itemBytes, MPI_BYTE, message.rank, plannedTag, comm, request++);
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
