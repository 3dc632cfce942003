#include "start_mpi.hpp"

#include <mpi.h>
#include <unistd.h>

#include <cstdlib>
#include <set>
#include <string>

#include "pommel/base/lone_process.hpp"
#include "pommel/c/array_solver.hpp"

namespace Pommel::Python {
namespace {

std::set<std::string> environmentNames() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string assignment = *entry;
    names.insert(assignment.substr(0, assignment.find('=')));
  }
  return names;
}

}  // namespace

void startMpi() {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  const std::set<std::string> before = environmentNames();
  const bool alone = shortenLoneStart();
  int level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &level);
  // A child process, such as mpirun, would take these variables for its own.
  for (const std::string& name : environmentNames()) {
    if (alone && before.count(name) == 0) unsetenv(name.c_str());
  }
  static const pid_t starter = getpid();
  std::atexit([] {
    if (getpid() == starter && Plain::isMpiRunning()) MPI_Finalize();
  });
}

bool mpiAllowsThreads() {
  int level = MPI_THREAD_SINGLE;
  if (Plain::isMpiRunning()) MPI_Query_thread(&level);
  return level >= MPI_THREAD_SERIALIZED;
}

}  // namespace Pommel::Python
