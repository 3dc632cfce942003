#pragma once

#include "pommel/parallel/communicator.hpp"

/// Messages between ranks, which never meet the application's own.
namespace Pommel {

/// Pommel's duplicate of the caller's communicator, which lives as long as that does. Collective the first
/// time.
MPI_Comm privateComm(const Comm& comm);

/// On `privateComm`, for messages whose receivers expect them.
constexpr int plannedTag = 0;

struct Parcel {
  int rank;
  std::vector<char> bytes;
};

/// Collective. Sends each parcel to its rank, and returns those that came, in the order of their senders. A
/// rank exchanges messages with its partners alone, and takes part in one barrier (Hoefler, Siebert and
/// Lumsdaine's non-blocking consensus).
std::vector<Parcel> exchangeParcels(const Comm& comm, const std::vector<Parcel>& outgoing);

/// `throwIfAny` after a call that communicates. The other ranks may then wait in that call for ever, so a
/// rank with a problem waits for them for `patience` seconds, and then prints it and aborts the job.
void throwIfAnyOrAbort(const Comm& comm, const std::string& problem, double patience);

}  // namespace Pommel
