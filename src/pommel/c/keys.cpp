#include "pommel/c/keys.hpp"

#include "pommel/base/error.hpp"
#include "pommel/krylov/krylov.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/solver/parameters.hpp"

namespace Pommel::Plain {
namespace {

template <class Number>
std::optional<Number> wholeWordAs(const std::string& word) {
  std::istringstream in(word);
  in.imbue(std::locale::classic());
  Number number{};
  return in >> number && in.eof() ? std::optional(number) : std::nullopt;
}

/// Pommel's keys take text, but those of Trilinos's inner solvers insist on their types.
Value valueOfApparentType(const std::string& word) {
  if (word == "true" || word == "false") return word == "true";
  if (const auto integer = wholeWordAs<int>(word)) return *integer;
  if (const auto real = wholeWordAs<double>(word)) return *real;
  return word;
}

}  // namespace

void setByPath(ParameterList& list, const std::string& path, const char* value) {
  ParameterList* level = &list;
  std::string key = path;
  for (std::size_t slash = key.find('/'); slash != std::string::npos; slash = key.find('/')) {
    const std::string name = key.substr(0, slash);
    if (level->isParameter(name) && !level->isSublist(name))
      throw Error(text("\"", name, "\" is no sublist"));
    if (value == nullptr && !level->isSublist(name)) return;
    level = &level->sublist(name);
    key.erase(0, slash + 1);
  }
  if (value == nullptr) {
    level->remove(key, false);
  } else if (level->isSublist(key) || path == libraryKey) {
    throw Error(text("\"", key, "\" is a sublist: set its keys as \"", path, "/key\""));
  } else if (level != &list) {
    setValue(*level, key, valueOfApparentType(value));
  } else {
    setValue(list, key, key == "Type" ? findMethod(value).type : std::string(value));
  }
}

Settings checkedKeys(ParameterList list) {
  list.remove(libraryKey, false);
  const Method method = findMethod(list.isParameter("Type") ? typeOf(list, "a Pommel solver") : "auto");
  Settings settings(list, method.keys + commonKeys() + solverKeys(), method.type);
  krylovOptions(settings);
  return settings;
}

}  // namespace Pommel::Plain
