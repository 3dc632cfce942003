#pragma once

#include <Teuchos_ParameterList.hpp>
#include <functional>

#include "pommel/benchmark/dump.hpp"
#include "pommel/io/json.hpp"

namespace Pommel::Benchmark {

using Task = Teuchos::ParameterList;

/// The seconds that `work` takes on the slowest rank.
double timed(const Comm& comm, const std::function<void()>& work);

/// Time and memory of one solve, measured as in pommel_benchmark/meter.py. Construct it before loading.
class Meter {
 public:
  explicit Meter(Comm comm);
  /// Gives every contestant the same memory to start from. `measure` calls it.
  void prepare() const;

  /// Runs `work`, and gives its "seconds", "cpu_seconds" and "megabytes". After `limit` seconds SIGALRM ends
  /// the process.
  IO::Json measure(double limit, const std::function<void()>& work) const;

 private:
  Comm comm_;
  double baseline_;
};

/// The body of a program whose one argument is an XML file with a task. It writes what `work` returns to the
/// task's "result" file.
int runTask(int argc, char** argv, const std::function<IO::Json(const Task&, const Dump&)>& work);

}  // namespace Pommel::Benchmark
