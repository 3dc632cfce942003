#pragma once

namespace Pommel::Python {

/// Starts MPI if nobody has, and then ends it at exit.
void startMpi();

/// Whether MPI runs, and any thread may call it.
bool mpiAllowsThreads();

}  // namespace Pommel::Python
