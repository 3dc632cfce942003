#pragma once

#include <mpi.h>

#include <functional>
#include <string>
#include <vector>

#include "pommel/base/types.hpp"

namespace Pommel {

MPI_Comm rawComm(const Comm& comm);

/// Reductions over the ranks of `comm`, in place or by value.
void sumAll(const Comm& comm, double* values, int count);
void maxAll(const Comm& comm, double* values, int count);
double sumAll(const Comm& comm, double value);
double maxAll(const Comm& comm, double value);
double minAll(const Comm& comm, double value);
Count countAll(const Comm& comm, Count count);
bool onAnyRank(const Comm& comm, bool condition);
bool onEveryRank(const Comm& comm, bool condition);

void broadcast(const Comm& comm, int root, std::string& message);

/// Collective. If `problem` is not empty on some rank, every rank throws Error with the lowest such rank's.
void throwIfAny(const Comm& comm, const std::string& problem);

/// Runs `work`, which must not communicate. An exception on any rank becomes the same Error on all.
void collectively(const Comm& comm, const std::function<void()>& work);

}  // namespace Pommel
