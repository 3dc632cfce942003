#pragma once

#include <map>
#include <vector>

#include "pommel/base/array.hpp"
#include "pommel/parallel/layout.hpp"

namespace Pommel {

using GlobalIds = std::vector<GlobalOrdinal>;

/// A matrix entry on its way to another rank.
struct Entry {
  GlobalOrdinal row;
  GlobalOrdinal column;
  double value;
};

/// The entries for each rank that gets any.
using Outbox = std::map<int, std::vector<Entry>>;

/// Collective. Sends `outgoing[r]` to rank r, and returns what arrives, in the order of the senders.
std::vector<Entry> deliver(const Comm& comm, const Outbox& outgoing);

/// The unknowns of other ranks that this rank reads, and the plan to fetch them.
/// An extended index counts the owned unknowns first and the ghosts after them.
class Halo {
 public:
  /// Collective. `ghosts` must be sorted and distinct.
  Halo(Layout layout, GlobalIds ghosts);

  const GlobalIds& ghosts() const { return ghosts_; }
  int ghostCount() const { return static_cast<int>(ghosts_.size()); }
  int extendedSize() const { return layout_.size() + ghostCount(); }
  GlobalOrdinal globalId(int index) const {
    return index < layout_.size() ? layout_.first() + index : ghosts_[index - layout_.size()];
  }

  /// Calls `visit(rank, index)` for each owned unknown that another rank reads, in that rank's order.
  template <class Visitor>
  void forEachShared(const Visitor& visit) const {
    for (const Message& message : sends_) {
      for (int k = message.begin; k < message.end; ++k) visit(message.rank, shared_[k]);
    }
  }

  /// Collective. The owned values followed by the ghosts' values.
  template <class T>
  Buffer<T> extended(Buffer<T> values) const {
    std::vector<T> outgoing;
    outgoing.reserve(shared_.size());
    for (const int index : shared_) outgoing.push_back(values[index]);
    values.resize(extendedSize());
    transfer(outgoing.data(), values.data() + layout_.size(), sizeof(T));
    return values;
  }

  /// Collective. The ghosts of x, which holds `width` values for each unknown. Valid until the next call.
  const double* fetch(const double* x, int width = 1) const;

 private:
  struct Message {
    int rank;
    int begin;
    int end;
  };
  void transfer(const void* outgoing, void* incoming, int itemBytes) const;

  Layout layout_;
  GlobalIds ghosts_;
  std::vector<Message> sends_;
  std::vector<Message> receives_;
  std::vector<int> shared_;
  DeviceArray<int> sharedOnDevice_;
  mutable DeviceArray<double> outgoing_;
  mutable DeviceArray<double> incoming_;
  mutable HostArray<double> outgoingOnHost_;
  mutable HostArray<double> incomingOnHost_;
  mutable std::vector<MPI_Request> requests_;
};

/// Builds the extended numbering for a set of global ids.
class GhostList {
 public:
  /// `ids` may be in any order, and may repeat or be owned.
  GhostList(Layout layout, GlobalIds ids);

  const GlobalIds& ids() const { return ghosts_; }
  int extendedSize() const { return layout_.size() + static_cast<int>(ghosts_.size()); }
  int index(GlobalOrdinal id) const;
  /// The index here of each of a halo's ghosts.
  std::vector<int> indices(const Halo& halo) const;

 private:
  Layout layout_;
  GlobalIds ghosts_;
};

}  // namespace Pommel
