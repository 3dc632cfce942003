#include <cmath>
#include <iomanip>
#include <set>

#include "pommel/cli/attempt.hpp"
#include "pommel/cli/method_names.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/io/plots.hpp"

namespace Pommel::Cli {
namespace {

/// A method is far behind once it has taken this many times as long as the fastest so far.
constexpr int farBehind = 10;
/// Nobody minds waiting this long, and shorter times are noisy.
constexpr double leastSeconds = 1;

/// The alternating splittings set up for many shifts to choose one, and a set-up cannot be stopped.
bool searchesForShift(const std::string& name) {
  const std::vector<Method> family = alternatingMethods();
  return std::any_of(family.begin(), family.end(), [&](const Method& method) { return method.name == name; });
}

Words methodNames(const Arguments& arguments) {
  if (arguments.has("--method")) throw Error("compare takes --methods A,B,..., not --method");
  if (arguments.has("--methods")) return split(arguments.word("--methods"), ',');
  Words names;
  for (const Method& method : methods()) names.push_back(method.name);
  std::stable_partition(names.begin(), names.end(), std::not_fn(searchesForShift));
  return names;
}

/// A key of some of the methods goes to those alone. Any other stays, for the check to find.
std::vector<ParameterList> listsFor(const Words& names, const ParameterList& requested) {
  std::set<std::string> ownKeys;
  for (const Key& key : findMethod(typeOf(requested, "the list")).keys) ownKeys.insert(key.name);
  for (const std::string& name : names) {
    for (const Key& key : methodNamed(name).keys) ownKeys.insert(key.name);
  }
  std::vector<ParameterList> lists;
  for (const std::string& name : names) {
    const Method method = methodNamed(name);
    std::set<std::string> foreign = ownKeys;
    for (const Key& key : method.keys) foreign.erase(key.name);
    ParameterList& list = lists.emplace_back(requested);
    selectMethod(list, name);
    for (const std::string& key : foreign) list.remove(key, false);
  }
  return lists;
}

std::string timeChart(const std::string& title, const Words& names, const std::vector<Attempt>& attempts) {
  IO::BarChart chart{title, {"seconds to set up and solve", true}, {}, {{"", {}}}, {}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Report& report = attempts[i].report;
    if (!attempts[i].refusal.empty()) continue;
    chart.categories.push_back(report.converged
                                   ? text(names[i], " (", report.iterations, " it.)")
                                   : names[i] + (attempts[i].isStopped ? " (stopped)" : " (not converged)"));
    chart.series[0].values.push_back(attempts[i].seconds());
  }
  return IO::barChart(chart);
}

/// The seconds that the next method may take; infinite if it runs to its end.
double timeLimit(const Arguments& arguments, const std::vector<Attempt>& earlier) {
  if (const std::optional<double> given = arguments.real("--time-limit"))
    return *given > 0 ? *given : HUGE_VAL;
  double fastest = HUGE_VAL;
  for (const Attempt& run : earlier) fastest = std::fmin(fastest, run.seconds());
  return std::max(leastSeconds, farBehind * fastest);
}

/// Auto plans by its iteration limit, so a lower one would change its choices.
bool mayBeStopped(const Arguments& arguments, const ParameterList& list) {
  return typeOf(list, "the list") != findMethod("auto").type &&
         (arguments.has("--time-limit") || !list.isParameter("Maximum Iterations"));
}

/// Why a method that was not asked for by name is left out; empty if it runs.
std::string reasonToSkip(const Words& names, const std::vector<Attempt>& earlier, double limit) {
  if (!searchesForShift(names[earlier.size()])) return "";
  for (std::size_t k = 0; k < earlier.size(); ++k) {
    if (searchesForShift(names[k]) && earlier[k].report.setupSeconds > limit)
      return text("it sets up like ", names[k], ", which took too long; --time-limit 0 lets it run");
  }
  return "";
}

std::vector<IO::Cell> rowOf(const std::string& name, const Attempt& run, double limit) {
  std::vector<IO::Cell> cells = run.cells({name});
  if (run.report.converged && run.report.method != methodNamed(name).name)
    cells.back() = "chose " + run.report.method;
  if (run.isStopped && run.refusal.empty())
    cells.back() = text("it needs more than ", std::setprecision(3), limit, " s; --time-limit 0 lets it run");
  return cells;
}

std::vector<std::size_t> columnWidths(const Words& names) {
  constexpr std::size_t numberWidth = 8;
  const Words headings = Attempt::headings({"method"});
  std::vector<std::size_t> widths{headings[0].size()};
  for (const std::string& name : names) widths[0] = std::max(widths[0], name.size());
  for (std::size_t k = 1; k + 1 < headings.size(); ++k)
    widths.push_back(std::max(numberWidth, headings[k].size()));
  return widths;
}

ExitStatus compare(const Invocation& call) {
  if (call.arguments.real("--time-limit").value_or(0) < 0)
    throw Error("--time-limit needs a number of seconds, or 0 for no limit");
  const Words names = methodNames(call.arguments);
  const std::vector<ParameterList> lists = listsFor(names, requestedParameters(call.arguments, call.comm));
  const Input input(call, lists);
  IO::Table table(Attempt::headings({"method"}));
  std::vector<Attempt> attempts;
  std::size_t printedLines = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const double limit =
        mayBeStopped(call.arguments, lists[i]) ? timeLimit(call.arguments, attempts) : HUGE_VAL;
    const std::string skipped = call.arguments.has("--methods") ? "" : reasonToSkip(names, attempts, limit);
    if (!skipped.empty()) {
      attempts.push_back({{}, skipped, true});
    } else {
      attempts.push_back(attemptWithin(limit, input, lists[i], names[i], call.progress));
    }
    table.addRow(rowOf(names[i], attempts.back(), limit));
    // If every method refuses, the input is at fault, and its message is all that is printed.
    if (printedLines == 0 && !attempts.back().refusal.empty()) continue;
    if (printedLines == 0) call.out << input.heading() << '\n';
    while (printedLines <= attempts.size()) call.out << table.line(printedLines++, columnWidths(names));
    call.out.flush();
  }
  const ExitStatus status = statusOf(attempts);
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
          {{"--methods", "A,B,...", "Default all. A key from --set goes to the methods that have it."},
           {"--time-limit", "SECONDS",
            text("Stop a method after about this long, or never with 0. Default ", farBehind,
                 " times the fastest so far, and at least ", leastSeconds,
                 ", unless the iterations are limited.")}})),
      compare,
      {{"Find the fastest method for a system", "pommel compare K.mtx b.mtx"}}};
}

}  // namespace Pommel::Cli
