#pragma once

#include <cstdlib>
#include <initializer_list>

namespace Pommel {

/// Before MPI starts. A process on its own needs neither Open MPI's daemon nor a search for networks, which
/// take most of a second. Returns whether this process is on its own.
inline bool shortenLoneStart() {
  for (const char* sign : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (std::getenv(sign) != nullptr) return false;
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  return true;
}

}  // namespace Pommel
