#include "pommel/cli/solver_flags.hpp"

#include "pommel/krylov/krylov.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/solver/parameters.hpp"

namespace Pommel::Cli {
namespace {

/// A flag that is short for --set.
struct Shorthand {
  const char* flag;
  const char* placeholder;
  const char* key;
};

const std::vector<Shorthand> shorthands{{"--blocks", "N1,N2,...", "Block Sizes"},
                                        {"--stride", "S1,S2,...", "Stride"},
                                        {"--inner", "NAME", "Inner"},
                                        {"--krylov", "NAME", "Krylov"},
                                        {"--side", "NAME", "Side"},
                                        {"--restart", "M", "Restart"},
                                        {"--tol", "TOL", "Tolerance"},
                                        {"--max-iterations", "N", "Maximum Iterations"}};

Key keyOf(const Shorthand& shorthand) {
  const Keys keys = commonKeys() + solverKeys();
  return *std::find_if(keys.begin(), keys.end(), [&](const Key& key) { return key.name == shorthand.key; });
}

std::string lowerCase(std::string word) {
  for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return word;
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
    if (!key.choices.empty()) help += text(" One of ", lowerCase(joined(key.choices)), ".");
    if (key.fallback) help += text(" Default ", lowerCase(toString(*key.fallback)), ".");
    group.flags.push_back({shorthand.flag, shorthand.placeholder, help});
  }
  return group;
}

ParameterList requestedParameters(const Arguments& arguments, const Comm& comm) {
  ParameterList list;
  if (arguments.has("--xml")) list = solverParameters(readXml(arguments.word("--xml"), comm));
  if (!list.isParameter("Type")) list.set("Type", findMethod("auto").type);
  if (arguments.has("--method")) list = forMethod(list, arguments.word("--method"));
  const ParameterList flags = fromFlags(arguments);
  if (flags.isParameter("Block Sizes") || flags.isParameter("Stride") || arguments.has("--labels") ||
      arguments.has("--block-file")) {
    list.remove("Block Sizes", false);
    list.remove("Stride", false);
  }
  return list.setParameters(flags);
}

ParameterList forMethod(ParameterList list, const std::string& method) {
  const Method present = findMethod(typeOf(list, "the list"));
  const Method wanted = findMethod(method);
  if (present.type != wanted.type) {
    for (const Key& key : present.keys) list.remove(key.name, false);
  }
  return list.set("Type", wanted.type);
}

Settings checked(ParameterList list) {
  list.remove(libraryKey, false);
  const Method method = findMethod(typeOf(list, "the list"));
  Settings settings(list, method.keys + commonKeys() + solverKeys(), "the method " + method.name);
  krylovOptions(settings);
  return settings;
}

}  // namespace Pommel::Cli
