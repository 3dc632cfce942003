#include "pommel/cli/help.hpp"

#include "pommel/cli/solver_flags.hpp"
#include "pommel/methods/method.hpp"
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
  return result;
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
  std::string result =
      "Pommel solves saddle point systems.\n\n"
      "Usage: pommel COMMAND [flags]\n       pommel COMMAND --help\n       pommel --version\n\nCommands:\n";
  for (const Command& command : commands) result += helpEntry(command.name, command.summary);
  return result +
         "\nIt runs alone or under mpirun. Exit status: 0 converged, 1 not converged, 2 bad input or "
         "usage.\n";
}

std::string helpFor(const Command& command, const std::string& method) {
  std::string result = text(command.summary, ".\n\nUsage: ", joined(command.usages, "\n       "), '\n');
  bool solves = false;
  for (const FlagGroup& group : command.flags) {
    solves = solves || group.title == solverFlags().title;
    result += text('\n', group.title, ":\n");
    for (const Flag& flag : group.flags) result += helpEntry(flag.name + ' ' + flag.placeholder, flag.help);
  }
  if (!solves) return result;
  if (method.empty()) return result + methodEntries();
  const Method chosen = findMethod(method);
  return text(result, "\nKeys of ", chosen.name, ", for --set:\n",
              keyEntries(chosen.keys + commonKeys() + solverKeys()));
}

}  // namespace Pommel::Cli
