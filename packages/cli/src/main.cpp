#include <dlfcn.h>
#include <unistd.h>

#include <Tpetra_Core.hpp>
#include <cstdlib>
#include <iostream>

#include "pommel/cli/cli.hpp"

namespace {

bool isSet(const char* variable) { return std::getenv(variable) != nullptr; }

/// A process on its own needs neither Open MPI's daemon nor a search for networks, which take most of a
/// second.
void shortenStartUp() {
  for (const char* sign : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (isSet(sign)) return;
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

/// OpenBLAS would run a thread on every core from every rank. It has read its variables before `main`.
void limitBlasThreads() {
  if (isSet("OPENBLAS_NUM_THREADS") || isSet("OMP_NUM_THREADS")) return;
  if (void* limit = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(limit)(1);
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  shortenStartUp();
  limitBlasThreads();
  // What Trilinos prints must not mix with the results.
  std::ostream out(std::cout.rdbuf(std::cerr.rdbuf()));
  // Kokkos would answer --help itself.
  int nameOnly = 1;
  const Tpetra::ScopeGuard scope(&nameOnly, &argv);
  return Pommel::Cli::run(words, Tpetra::getDefaultComm(), out, std::cerr, isatty(STDERR_FILENO) != 0);
}
