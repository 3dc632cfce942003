#pragma once

#include <mpi.h>

#include <Teuchos_Comm.hpp>
#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "pommel/parallel/communicator.hpp"

/// Arrays of any length to and from rank 0. Memory is claimed before any data moves, so that a rank that
/// runs out leaves none of the others waiting.
namespace Pommel::IO {

template <class T>
using PerRank = std::vector<std::vector<T>>;

/// The same call on both ranks copies `items`. It is cut into messages whose length fits an int.
template <class T>
void transfer(const Comm& comm, int from, int to, std::vector<T>& items) {
  static_assert(std::is_trivially_copyable_v<T>);
  constexpr std::size_t itemsPerMessage = (1U << 30U) / sizeof(T);
  constexpr int tag = 7411;
  for (std::size_t done = 0; done < items.size(); done += itemsPerMessage) {
    const auto bytes = static_cast<int>(std::min(itemsPerMessage, items.size() - done) * sizeof(T));
    if (comm->getRank() == from) {
      MPI_Send(&items[done], bytes, MPI_BYTE, to, tag, rawComm(comm));
    } else {
      MPI_Recv(&items[done], bytes, MPI_BYTE, from, tag, rawComm(comm), MPI_STATUS_IGNORE);
    }
  }
}

/// `pieces` matters on rank 0 only.
template <class T>
std::vector<T> scatter(const Comm& comm, PerRank<T> pieces) {
  std::vector<std::uint64_t> sizes(pieces.size());
  for (std::size_t rank = 0; rank < pieces.size(); ++rank) sizes[rank] = pieces[rank].size();
  std::uint64_t size = 0;
  MPI_Scatter(sizes.data(), 1, MPI_UINT64_T, &size, 1, MPI_UINT64_T, 0, rawComm(comm));
  const bool isRoot = comm->getRank() == 0;
  std::vector<T> mine;
  collectively(comm, [&] { mine = isRoot ? std::move(pieces[0]) : std::vector<T>(size); });
  if (!isRoot) transfer(comm, 0, comm->getRank(), mine);
  for (int rank = 1; isRoot && rank < comm->getSize(); ++rank) transfer(comm, 0, rank, pieces[rank]);
  return mine;
}

/// The result is empty except on rank 0.
template <class T>
PerRank<T> gather(const Comm& comm, std::vector<T> mine) {
  const std::uint64_t size = mine.size();
  std::vector<std::uint64_t> sizes(comm->getRank() == 0 ? comm->getSize() : 0);
  MPI_Gather(&size, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, 0, rawComm(comm));
  PerRank<T> pieces(sizes.size());
  collectively(comm, [&] {
    for (std::size_t rank = 1; rank < sizes.size(); ++rank) pieces[rank].resize(sizes[rank]);
  });
  if (comm->getRank() != 0) {
    transfer(comm, comm->getRank(), 0, mine);
    return pieces;
  }
  pieces[0] = std::move(mine);
  for (int rank = 1; rank < comm->getSize(); ++rank) transfer(comm, rank, 0, pieces[rank]);
  return pieces;
}

}  // namespace Pommel::IO
