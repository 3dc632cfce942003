#include "pommel/benchmark/measure.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>

#include <Teuchos_Comm.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#include "pommel/base/arena.hpp"
#include "pommel/base/error.hpp"
#include "pommel/io/files.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel::Benchmark {
namespace {

double statusMegabytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == key + ":" && status >> kibibytes) return kibibytes * 1024 / 1e6;
  }
  throw Error("/proc/self/status has no " + key);
}

/// Pages of shared libraries are not the solver's data.
double dataMegabytes(const std::string& key) { return statusMegabytes(key) - statusMegabytes("RssFile"); }

void releaseFreeMemory() {
  arena::trim();
  malloc_trim(0);
}

/// A virtual machine may hand free pages back to its host, and then takes twenty times as long over their
/// next use. Pages that were freed a moment ago cost what they do on a real machine.
void useAndFree(double megabytes) {
  const auto size = static_cast<std::size_t>(1e6 * std::max(megabytes, 1.0));
  void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return;
  madvise(memory, size, MADV_HUGEPAGE);
  for (std::size_t at = 0; at < size; at += 4096) static_cast<volatile char*>(memory)[at] = 1;
  munmap(memory, size);
}

double userSeconds() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec) + 1e-6 * static_cast<double>(usage.ru_utime.tv_usec);
}

void setAlarm(double seconds) {
  itimerval timer{};
  timer.it_value = {static_cast<time_t>(seconds), static_cast<suseconds_t>(1e6 * std::fmod(seconds, 1))};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace

double timed(const Comm& comm, const std::function<void()>& work) {
  comm->barrier();
  const double start = MPI_Wtime();
  work();
  return maxAll(comm, MPI_Wtime() - start);
}

Meter::Meter(Comm comm) : comm_(std::move(comm)) {
  releaseFreeMemory();
  baseline_ = dataMegabytes("VmRSS");
}

void Meter::prepare() const {
  releaseFreeMemory();
  comm_->barrier();
  useAndFree(std::min(8 * (dataMegabytes("VmRSS") - baseline_), 3000.0 / comm_->getSize()));
}

IO::Json Meter::measure(double limit, const std::function<void()>& work) const {
  prepare();
  std::ofstream peakReset("/proc/self/clear_refs");
  peakReset << 5 << std::flush;
  throwIfAny(comm_, peakReset ? "" : "cannot reset the peak memory through /proc/self/clear_refs");
  const double user = userSeconds();
  setAlarm(limit);
  const double seconds = timed(comm_, work);
  setAlarm(0);
  return IO::Json::object()
      .set("seconds", seconds)
      .set("cpu_seconds", maxAll(comm_, userSeconds() - user))
      .set("megabytes", sumAll(comm_, dataMegabytes("VmHWM") - baseline_));
}

int runTask(int argc, char** argv, const std::function<IO::Json(const Task&, const Dump&)>& work) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Comm comm = Tpetra::getDefaultComm();
  try {
    if (argc != 2) throw Error("scripts/benchmark starts this program, with a task file as its argument");
    const Task task = *Teuchos::getParametersFromXmlFile(argv[1]);
    const IO::Json result = work(task, Dump(task.get<std::string>("folder"), comm));
    IO::writeText(task.get<std::string>("result"), result.dump(), comm);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "Error: " << error.what() << '\n';
    // A peer's exception may have reached this rank alone.
    if (comm->getSize() > 1) MPI_Abort(rawComm(comm), 2);
    return 2;
  }
}

}  // namespace Pommel::Benchmark
