#include <set>

#include "pommel/cli/attempt.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/io/plots.hpp"
#include "pommel/methods/method.hpp"

namespace Pommel::Cli {
namespace {

Words methodNames(const Arguments& arguments) {
  if (arguments.has("--method")) throw Error("compare takes --methods A,B,..., not --method");
  if (arguments.has("--methods")) return split(arguments.word("--methods"), ',');
  Words names;
  for (const Method& method : methods()) names.push_back(method.name);
  return names;
}

/// A key of some of the methods goes to those alone. Any other stays, for the check to find.
std::vector<ParameterList> listsFor(const Words& names, const ParameterList& requested) {
  std::set<std::string> ownKeys;
  for (const Key& key : findMethod(typeOf(requested, "the list")).keys) ownKeys.insert(key.name);
  for (const std::string& name : names) {
    for (const Key& key : findMethod(name).keys) ownKeys.insert(key.name);
  }
  std::vector<ParameterList> lists;
  for (const std::string& name : names) {
    const Method method = findMethod(name);
    std::set<std::string> foreign = ownKeys;
    for (const Key& key : method.keys) foreign.erase(key.name);
    ParameterList& list = lists.emplace_back(requested).set("Type", method.type);
    for (const std::string& key : foreign) list.remove(key, false);
  }
  return lists;
}

std::string timeChart(const std::string& title, const Words& names, const std::vector<Attempt>& attempts) {
  IO::BarChart chart{title, {"seconds to set up and solve", true}, {}, {{"", {}}}, {}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Report& report = attempts[i].report;
    if (!attempts[i].refusal.empty()) continue;
    chart.categories.push_back(report.converged ? text(names[i], " (", report.iterations, " it.)")
                                                : names[i] + " (not converged)");
    chart.series[0].values.push_back(attempts[i].seconds());
  }
  return IO::barChart(chart);
}

ExitStatus compare(const Invocation& call) {
  const Words names = methodNames(call.arguments);
  const std::vector<ParameterList> lists = listsFor(names, requestedParameters(call.arguments, call.comm));
  const Input input(call, lists);
  IO::Table table(Attempt::headings({"method"}));
  std::vector<Attempt> attempts;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Attempt& latest = attempts.emplace_back(attempt(input, lists[i], names[i], call.progress));
    std::vector<IO::Cell> cells = latest.cells({names[i]});
    if (latest.report.converged && latest.report.method != findMethod(names[i]).name)
      cells.back() = "chose " + latest.report.method;
    table.addRow(std::move(cells));
  }
  const ExitStatus status = statusOf(attempts);
  call.out << input.heading() << '\n' << table.aligned() << std::flush;
  writeIfAsked(call, "--csv", [&] { return table.csv(); });
  writeIfAsked(call, "--plot", [&] { return timeChart(input.name(), names, attempts); });
  return status;
}

}  // namespace

Command compareCommand() {
  return {
      "compare",
      "Run several methods on one system",
      {"pommel compare K.mtx [--methods A,B,...] [flags]", "pommel compare --problem NAME --size N [flags]"},
      systemAndSolverFlags(tableFlags(
          {{"--methods", "A,B,...", "Default all. A key from --set goes to the methods that have it."}})),
      compare};
}

}  // namespace Pommel::Cli
