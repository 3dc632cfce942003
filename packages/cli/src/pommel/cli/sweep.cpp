#include <cmath>
#include <iomanip>

#include "pommel/base/error.hpp"
#include "pommel/cli/attempt.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/io/plots.hpp"

namespace Pommel::Cli {
namespace {

const std::string varyForm = "Key=A,B,... or Key=FROM:TO:COUNT[:linear]";

struct Variation {
  std::string key;
  Words values;
};

Words rangeOf(const Words& parts, const std::string& word) {
  constexpr int mostPoints = 1000;
  if (parts.size() < 3 || parts.size() > 4 || (parts.size() == 4 && parts[3] != "linear"))
    throw Error(text("--vary takes ", varyForm, ", not \"", word, "\""));
  const double from = toReal(parts[0], "--vary");
  const double to = toReal(parts[1], "--vary");
  const int count = toInteger(parts[2], "the count of --vary");
  if (count < 2 || count > mostPoints)
    throw Error(text("--vary takes 2 to ", mostPoints, " points, not ", count));
  const bool linear = parts.size() == 4 || from * to <= 0;
  Words values;
  for (int k = 0; k < count; ++k) {
    const double t = static_cast<double>(k) / (count - 1);
    values.push_back(text(linear ? (1 - t) * from + t * to : from * std::pow(to / from, t)));
  }
  return values;
}

std::vector<Variation> variationsOf(const Arguments& arguments) {
  std::vector<Variation> variations;
  for (const std::string& word : arguments.all("--vary")) {
    const auto [key, values] = assignment(word, "--vary", varyForm);
    if (key == "Type") throw Error("pommel compare varies the method");
    if (!variations.empty() && variations[0].key == key) throw Error(text('"', key, "\" is varied twice"));
    const Words parts = split(values, ':');
    variations.push_back({key, parts.size() > 1 ? rangeOf(parts, word) : split(values, ',')});
  }
  if (variations.empty() || variations.size() > 2)
    throw Error("sweep needs --vary once or twice: --vary " + varyForm);
  return variations;
}

IO::Cell cellOf(const std::string& value) {
  const std::optional<double> number = asNumber(value);
  return number ? IO::Cell(*number) : IO::Cell(value);
}

/// The value that a run had for `key`, given or chosen.
std::string valueIn(const Attempt& run, const ParameterList& list, const std::string& key) {
  for (const auto& [name, value] : run.report.parameters) {
    if (name == key) return toString(value);
  }
  return toString(checked(list).find(key).value_or(std::string()));
}

/// `heights` has the first variation running fastest, and ends with the run that varies nothing.
std::string plotOf(const std::string& title, const std::vector<Variation>& variations,
                   const IO::Axis& measure, std::vector<double> heights) {
  const double unvaried = heights.back();
  heights.pop_back();
  const Variation& first = variations[0];
  const auto ticks = [](const Variation& variation) {
    Words shown;
    for (const std::string& value : variation.values) {
      const std::optional<double> number = asNumber(value);
      shown.push_back(number ? text(std::setprecision(3), *number) : value);
    }
    return shown;
  };
  if (variations.size() == 2) {
    IO::HeatMap map{title, first.key, variations[1].key, measure, ticks(first), ticks(variations[1]), {}};
    const auto width = static_cast<std::ptrdiff_t>(first.values.size());
    for (auto row = heights.begin(); row != heights.end(); row += width)
      map.values.emplace_back(row, row + width);
    return IO::heatMap(map);
  }
  std::vector<double> x;
  for (const std::string& value : first.values) {
    if (!asNumber(value)) return IO::barChart({title, measure, ticks(first), {{"", heights}}, unvaried});
    x.push_back(*asNumber(value));
  }
  const auto [least, greatest] = std::minmax_element(x.begin(), x.end());
  const IO::Axis axis{first.key, *least > 0 && *greatest > 20 * *least};
  return IO::linePlot(
      {title,
       axis,
       measure,
       {{"sweep", x, heights}, {first.key + " not varied", {*least, *greatest}, {unvaried, unvaried}}}});
}

ExitStatus sweep(const Invocation& call) {
  const std::vector<Variation> variations = variationsOf(call.arguments);
  const std::string measure = call.arguments.word("--measure", "iterations");
  if (measure != "iterations" && measure != "seconds")
    throw Error(unknownName("measure", measure, {"iterations", "seconds"}));
  const ParameterList requested = requestedParameters(call.arguments, call.comm);
  std::vector<ParameterList> lists{requested};
  Words headings{"run"};
  for (const Variation& variation : variations) {
    headings.push_back(variation.key);
    std::vector<ParameterList> grid;
    for (const std::string& value : variation.values) {
      for (const ParameterList& list : lists) grid.emplace_back(list).set(variation.key, value);
    }
    lists = std::move(grid);
  }
  lists.push_back(requested);

  const Input input(call, lists);
  IO::Table table(Attempt::headings(headings));
  std::vector<Attempt> attempts;
  std::vector<double> heights;
  for (std::size_t i = 0; i < lists.size(); ++i) {
    const Attempt& run = attempts.emplace_back(
        attempt(input, lists[i], text("run ", i + 1, " of ", lists.size()), call.progress));
    std::vector<IO::Cell> cells{i + 1 < lists.size() ? "sweep" : "default"};
    for (const Variation& variation : variations)
      cells.push_back(cellOf(valueIn(run, lists[i], variation.key)));
    table.addRow(run.cells(std::move(cells)));
    heights.push_back(measure == "seconds" ? run.seconds() : run.iterations());
  }
  const ExitStatus status = statusOf(attempts);
  call.out << input.heading() << '\n' << table.aligned() << std::flush;
  writeIfAsked(call, "--csv", [&] { return table.csv(); });
  writeIfAsked(call, "--plot", [&] {
    return plotOf(text(typeOf(requested, "the list"), " on ", input.name()), variations, {measure}, heights);
  });
  return status;
}

}  // namespace

Command sweepCommand() {
  return {"sweep",
          "Measure iterations and time over one or two parameters",
          {"pommel sweep K.mtx --method NAME --vary Key=VALUES [--vary Key=VALUES] [flags]",
           "pommel sweep --problem NAME --size N --method NAME --vary Key=VALUES [flags]"},
          systemAndSolverFlags(tableFlags(
              {{"--vary", "Key=VALUES",
                "A list A,B,... or a range FROM:TO:COUNT. A range has equal ratios, or equal steps if it "
                "holds 0 or "
                "ends in :linear. The last row varies nothing.",
                Flag::Kind::Repeated},
               {"--measure", "NAME", "What the plot shows: iterations or seconds. Default iterations."}})),
          sweep,
          {{"See how the iterations depend on a parameter",
            "pommel sweep K.mtx --method hss --vary Alpha=0.01:1000:8 --plot alpha.svg"}}};
}

}  // namespace Pommel::Cli
