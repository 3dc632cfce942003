#pragma once

#include <mutex>

#include "pommel/base/types.hpp"

namespace Pommel {

using Turn = std::unique_lock<std::recursive_mutex>;

/// Makes the threads of a process take turns, for as long as the result lives. MUMPS, METIS, Teuchos's timers
/// and Kokkos's reductions each have global state. On several ranks it does nothing, since two ranks might
/// give the turn to different threads, which would then wait for each other.
/// Throws Error on a thread that Kokkos does not serve.
[[nodiscard]] Turn takeTurn(const Comm& comm);
/// The same on any thread, as destructors need.
[[nodiscard]] Turn waitForTurn(const Comm& comm);

/// Before version 4, Kokkos's OpenMP back end serves only the thread that initialised it.
bool allowsOtherThreads();

}  // namespace Pommel
