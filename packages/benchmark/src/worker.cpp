// Pommel's side of the benchmark: runs the one task in the XML file that is its argument.
#include <map>

#include "pommel/benchmark/tasks.hpp"

namespace Pommel::Benchmark {
namespace {

IO::Json runNamedTask(const Task& task, const Dump& dump) {
  const std::map<std::string, IO::Json (*)(const Task&, const Dump&)> tasks{
      {"generate", generate}, {"solve", solve},     {"stratimikos", solveWithStratimikos},
      {"rebuild", rebuild},   {"kernels", kernels}, {"products", products},
      {"loop", loop}};
  return tasks.at(task.get<std::string>("task"))(task, dump);
}

}  // namespace
}  // namespace Pommel::Benchmark

int main(int argc, char** argv) {
  return Pommel::Benchmark::runTask(argc, argv, Pommel::Benchmark::runNamedTask);
}
