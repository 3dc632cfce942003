#include "pommel/solver/version.hpp"

#include <Trilinos_version.h>

#include "pommel/direct/direct.hpp"

namespace Pommel {

std::string version() { return POMMEL_VERSION; }

std::string buildDescription() {
  return text("Pommel ", version(), " (Trilinos " TRILINOS_VERSION_STRING ", ",
              hasMumps() ? "with" : "without", " MUMPS)");
}

}  // namespace Pommel
