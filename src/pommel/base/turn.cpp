#include "pommel/base/turn.hpp"

#include <Teuchos_Comm.hpp>

namespace Pommel {

Turn takeTurn(const Comm& comm) {
  // Never destroyed, because a static solver may take a turn to end.
  static auto* const mutex = new std::recursive_mutex;
  return comm->getSize() == 1 ? Turn(*mutex) : Turn();
}

}  // namespace Pommel
