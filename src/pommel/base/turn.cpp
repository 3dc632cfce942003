#include "pommel/base/turn.hpp"

#include <Kokkos_Core.hpp>
#include <Teuchos_Comm.hpp>

#include "pommel/base/error.hpp"

namespace Pommel {

#if defined(KOKKOS_ENABLE_OPENMP) && KOKKOS_VERSION < 40000
bool allowsOtherThreads() { return false; }

Turn takeTurn(const Comm& comm) {
  if (Kokkos::is_initialized() && !Kokkos::OpenMP::impl_is_initialized())
    throw Error("with OpenMP, this version of Kokkos serves only the thread that initialised it");
  return waitForTurn(comm);
}
#else
bool allowsOtherThreads() { return true; }
Turn takeTurn(const Comm& comm) { return waitForTurn(comm); }
#endif

Turn waitForTurn(const Comm& comm) {
  // Never destroyed, because a static solver may take a turn to end.
  static auto* const mutex = new std::recursive_mutex;
  return comm->getSize() == 1 ? Turn(*mutex) : Turn();
}

}  // namespace Pommel
