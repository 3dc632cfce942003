#include "pommel/cli/solver_flags.hpp"

#include <cmath>

#include "pommel/cli/method_names.hpp"
#include "pommel/io/utf8.hpp"
#include "pommel/krylov/krylov.hpp"
#include "pommel/solver/parameters.hpp"

namespace Pommel::Cli {
namespace {

/// A flag that is short for --set.
struct Shorthand {
  const char* flag;
  const char* placeholder;
  const char* key;
  Words aliases{};
};

const std::vector<Shorthand> shorthands{
    {"--blocks", "N1,N2,...", "Block Sizes"},
    {"--stride", "S1,S2,...", "Stride"},
    {"--inner", "NAME", "Inner"},
    {"--krylov", "NAME", "Krylov"},
    {"--side", "NAME", "Side"},
    {"--restart", "M", "Restart"},
    {"--tol", "TOL", "Tolerance", {"--tolerance", "--rtol"}},
    {"--max-iterations", "N", "Maximum Iterations", {"--maxit", "--maxiter", "--max-it"}}};

Key keyOf(const Shorthand& shorthand) {
  const Keys keys = commonKeys() + solverKeys();
  return *std::find_if(keys.begin(), keys.end(), [&](const Key& key) { return key.name == shorthand.key; });
}

/// From x = 0 the relative residual is 1, so a larger tolerance would call that a solution.
void requireUsefulTolerance(const Arguments& arguments) {
  const std::optional<double> tolerance = asNumber(arguments.word("--tol"));
  if (!tolerance || *tolerance <= 1 || arguments.has("--initial-guess")) return;
  throw Error(
      text("--tol ", arguments.word("--tol"),
           " would accept x = 0: it is the relative residual to reach, and must be below 1. Did you mean ",
           *tolerance >= 100 ? 1 / *tolerance : std::pow(10, -std::round(*tolerance)), "?"));
}

ParameterList fromFlags(const Arguments& arguments) {
  ParameterList list;
  for (const Shorthand& shorthand : shorthands) {
    if (!arguments.has(shorthand.flag)) continue;
    ParameterList single;
    single.set(shorthand.key, arguments.word(shorthand.flag));
    // Checked here, so that the message names the flag.
    const Settings check(single, {keyOf(shorthand)}, shorthand.flag);
    list.setParameters(single);
  }
  for (const std::string& word : arguments.all("--set")) {
    const auto [key, value] = assignment(word, "--set", "Key=value");
    if (key == "Type") throw Error("choose the method with --method, not with --set Type");
    if (key == libraryKey) throw Error(text("\"", key, "\" is a sublist: give it with --xml"));
    if (list.isParameter(key) && list.get<std::string>(key) != value)
      throw Error(text("\"", key, "\" is set twice"));
    list.set(key, value);
  }
  return list;
}

}  // namespace

FlagGroup solverFlags() {
  FlagGroup group{
      "The solver",
      {{"--method", "NAME", "One of the methods below. Default auto."},
       {"--set", "Key=value", "Set any key of the method or the solver. May be repeated.",
        Flag::Kind::Repeated},
       {"--xml", "FILE", "Take parameters from a Stratimikos, Teko or Pommel list. Flags override it.",
        Flag::Kind::InputFile}}};
  for (const Shorthand& shorthand : shorthands) {
    const Key key = keyOf(shorthand);
    std::string help = key.help;
    if (!key.choices.empty()) help += text(" One of ", IO::lowerCase(joined(key.choices)), ".");
    if (key.fallback) help += text(" Default ", IO::lowerCase(toString(*key.fallback)), ".");
    group.flags.push_back(
        {shorthand.flag, shorthand.placeholder, help, Flag::Kind::Single, shorthand.aliases});
  }
  return group;
}

ParameterList requestedParameters(const Arguments& arguments, const Comm& comm) {
  ParameterList list;
  if (arguments.has("--xml")) list = solverParameters(readXml(arguments.word("--xml"), comm));
  if (!list.isParameter("Type")) list.set("Type", findMethod("auto").type);
  if (arguments.has("--method")) list = forMethod(list, arguments.word("--method"));
  const ParameterList flags = fromFlags(arguments);
  requireUsefulTolerance(arguments);
  if (arguments.word("--method") == directName && flags.isParameter("Inner") &&
      IO::lowerCase(flags.get<std::string>("Inner")) != "exact")
    throw Error("--method direct factors the matrix, and takes no other inner solver; use --method ss");
  if (flags.isParameter("Block Sizes") || flags.isParameter("Stride") || arguments.has("--labels") ||
      arguments.has("--block-file")) {
    list.remove("Block Sizes", false);
    list.remove("Stride", false);
  }
  return list.setParameters(flags);
}

ParameterList forMethod(ParameterList list, const std::string& method) {
  const Method present = findMethod(typeOf(list, "the list"));
  const Method wanted = methodNamed(method);
  if (present.type != wanted.type) {
    for (const Key& key : present.keys) list.remove(key.name, false);
  }
  selectMethod(list, method);
  return list;
}

Settings checked(ParameterList list) {
  list.remove(libraryKey, false);
  const Method method = findMethod(typeOf(list, "the list"));
  Settings settings(list, method.keys + commonKeys() + solverKeys(), "the method " + method.name);
  krylovOptions(settings);
  return settings;
}

}  // namespace Pommel::Cli
