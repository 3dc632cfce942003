#include "pommel/parallel/communicator.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <new>

#include "pommel/base/error.hpp"

namespace Pommel {

MPI_Comm rawComm(const Comm& comm) {
  const auto* parallel = dynamic_cast<const Teuchos::MpiComm<int>*>(comm.get());
  return parallel != nullptr ? static_cast<MPI_Comm>(*parallel->getRawMpiComm()) : MPI_COMM_SELF;
}

void sumAll(const Comm& comm, double* values, int count) {
  if (comm->getSize() > 1) MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, rawComm(comm));
}

void maxAll(const Comm& comm, double* values, int count) {
  if (comm->getSize() > 1) MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, rawComm(comm));
}

double sumAll(const Comm& comm, double value) {
  sumAll(comm, &value, 1);
  return value;
}

double maxAll(const Comm& comm, double value) {
  maxAll(comm, &value, 1);
  return value;
}

double minAll(const Comm& comm, double value) { return -maxAll(comm, -value); }

Count countAll(const Comm& comm, Count count) {
  Count total = count;
  if (comm->getSize() > 1) MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_LONG_LONG, MPI_SUM, rawComm(comm));
  return total;
}

bool onAnyRank(const Comm& comm, bool condition) { return countAll(comm, condition ? 1 : 0) > 0; }

bool onEveryRank(const Comm& comm, bool condition) { return !onAnyRank(comm, !condition); }

void broadcast(const Comm& comm, int root, std::string& message) {
  int length = static_cast<int>(message.size());
  MPI_Bcast(&length, 1, MPI_INT, root, rawComm(comm));
  message.resize(length);
  MPI_Bcast(message.data(), length, MPI_CHAR, root, rawComm(comm));
}

void throwIfAny(const Comm& comm, const std::string& problem) {
  const int first = static_cast<int>(minAll(comm, problem.empty() ? comm->getSize() : comm->getRank()));
  if (first == comm->getSize()) return;
  std::string message = problem;
  broadcast(comm, first, message);
  throw Error(message);
}

void collectively(const Comm& comm, const std::function<void()>& work) {
  std::string problem;
  try {
    work();
  } catch (const std::bad_alloc&) {
    problem = text("rank ", comm->getRank(), " ran out of memory");
  } catch (const std::exception& error) {
    problem = *error.what() != '\0' ? error.what() : text("rank ", comm->getRank(), " failed");
  }
  throwIfAny(comm, problem);
}

}  // namespace Pommel
