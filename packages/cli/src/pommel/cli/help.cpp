#include "pommel/cli/help.hpp"

#include "pommel/cli/method_names.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/solver/parameters.hpp"

namespace Pommel::Cli {
namespace {

std::string keyEntries(const Keys& keys) {
  std::string result;
  for (const Key& key : keys) {
    result += helpEntry(key.name, text(key.help, " Takes ", key.accepted(),
                                       key.fallback ? "; default " + toString(*key.fallback) : "", "."));
  }
  return result;
}

std::string methodEntries() {
  std::string result = "\nMethods (--method NAME --help explains the keys of one):\n";
  for (const Method& method : methods()) {
    Words keys;
    for (const Key& key : method.keys) keys.push_back(key.name);
    result += helpEntry(method.name, method.summary + (keys.empty() ? "" : ". Keys: " + joined(keys)));
  }
  return result + helpEntry(directName, "Factors the whole matrix: short for ss with exact inner solves");
}

std::string exampleEntries(const std::vector<Example>& examples) {
  std::string result = examples.empty() ? "" : "\nExamples:\n";
  for (const Example& example : examples) result += text("  # ", example.purpose, "\n  ", example.line, '\n');
  return result;
}

std::string termOf(const Flag& flag) {
  const std::string term = flag.placeholder.empty() ? flag.name : flag.name + ' ' + flag.placeholder;
  return flag.aliases.empty() ? term : text(term, " (", joined(flag.aliases), ')');
}

}  // namespace

std::string helpEntry(const std::string& term, const std::string& explanation) {
  constexpr std::size_t margin = 28;
  constexpr std::size_t width = 100;
  std::string result;
  std::string line = "  " + term + ' ';
  const auto breakLine = [&] {
    result += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    line.clear();
  };
  if (line.size() > margin) breakLine();
  for (const std::string& word : split(explanation, ' ')) {
    if (line.size() > margin && line.size() + 1 + word.size() > width) breakLine();
    line.resize(std::max(line.size(), margin), ' ');
    line += ' ' + word;
  }
  breakLine();
  return result;
}

std::string overview(const std::vector<Command>& commands) {
  std::vector<Example> examples;
  for (const Command& command : commands) {
    if (!command.examples.empty()) examples.push_back(command.examples.front());
  }
  std::string result = text("Pommel solves saddle point systems.\n", exampleEntries(examples),
                            "\nUsage: pommel COMMAND [flags]\n       pommel COMMAND --help\n       pommel "
                            "--version\n\nCommands:\n");
  for (const Command& command : commands) result += helpEntry(command.name, command.summary);
  return result +
         "\nIt runs alone or under mpirun. Exit status: 0 converged, 1 not converged, 2 bad input or "
         "usage.\n";
}

std::string helpFor(const Command& command, const std::string& method) {
  std::string result = text(command.summary, ".\n", exampleEntries(command.examples),
                            "\nUsage: ", joined(command.usages, "\n       "), '\n');
  bool solves = false;
  for (const FlagGroup& group : command.flags) {
    solves = solves || group.title == solverFlags().title;
    result += text('\n', group.title, ":\n");
    for (const Flag& flag : group.flags) result += helpEntry(termOf(flag), flag.help);
  }
  if (!solves) return result;
  if (method.empty()) return result + methodEntries();
  const Method chosen = methodNamed(method);
  return text(result, "\nKeys of ", chosen.name, ", for --set:\n",
              keyEntries(chosen.keys + commonKeys() + solverKeys()));
}

}  // namespace Pommel::Cli
