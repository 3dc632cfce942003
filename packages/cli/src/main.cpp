#include <dlfcn.h>
#include <unistd.h>

#include <Tpetra_Core.hpp>
#include <cstdlib>
#include <iostream>

#include "pommel/base/lone_process.hpp"
#include "pommel/cli/cli.hpp"

namespace {

bool isSet(const char* variable) { return std::getenv(variable) != nullptr; }

/// OpenBLAS would run a thread on every core from every rank. It has read its variables before `main`.
void limitBlasThreads() {
  if (isSet("OPENBLAS_NUM_THREADS") || isSet("OMP_NUM_THREADS")) return;
  if (void* limit = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(limit)(1);
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  Pommel::shortenLoneStart();
  limitBlasThreads();
  // What Trilinos prints must not mix with the results.
  std::ostream out(std::cout.rdbuf(std::cerr.rdbuf()));
  // Kokkos would answer --help itself.
  int nameOnly = 1;
  const Tpetra::ScopeGuard scope(&nameOnly, &argv);
  return Pommel::Cli::run(words, Tpetra::getDefaultComm(), out, std::cerr, isatty(STDERR_FILENO) != 0);
}
