// Pommel's side of the benchmark: runs the one task in the XML file that is its argument.
#include <map>

#include "pommel/benchmark/tasks.hpp"

int main(int argc, char** argv) {
  using namespace Pommel::Benchmark;
  return runTask(argc, argv, [](const Task& task, const Dump& dump) {
    const std::map<std::string, decltype(&solve)> tasks{
        {"generate", generate}, {"solve", solve},     {"stratimikos", solveWithStratimikos},
        {"rebuild", rebuild},   {"kernels", kernels}, {"products", products},
        {"loop", loop}};
    return tasks.at(task.get<std::string>("task"))(task, dump);
  });
}
