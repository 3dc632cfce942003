#include "pommel/settings/settings.hpp"

#include <cctype>
#include <cmath>

#include "pommel/base/error.hpp"

namespace Pommel {
namespace {

std::string simplified(const std::string& word) {
  std::string result;
  for (const unsigned char letter : word) {
    if (letter != ' ' && letter != '-' && letter != '_') result += static_cast<char>(std::tolower(letter));
  }
  return result;
}

std::optional<double> numberIn(const Teuchos::any& entry) {
  if (entry.type() == typeid(double)) return Teuchos::any_cast<double>(entry);
  if (entry.type() == typeid(bool)) return {};
  std::istringstream in(Teuchos::toString(entry));
  in.imbue(std::locale::classic());
  double number = 0;
  std::string rest;
  return in >> number && !(in >> rest) ? std::optional(number) : std::nullopt;
}

bool contains(const Range& range, double number) {
  return std::isfinite(number) && number >= range.lowest && number <= range.highest &&
         !(range.excludesZero && number == 0);
}

std::optional<Value> convert(const Key& key, const Teuchos::any& entry) {
  const std::string word = Teuchos::toString(entry);
  if (key.type == Key::Type::Text) return word;
  if (key.type == Key::Type::Choice) {
    for (const std::string& choice : key.currentChoices()) {
      if (simplified(choice) == simplified(word)) return choice;
    }
    throw Error(unknownName(text("value of \"", key.name, "\":"), word, key.currentChoices()));
  }
  if (key.type == Key::Type::Boolean) {
    if (word == "1" || simplified(word) == "true") return true;
    if (word == "0" || simplified(word) == "false") return false;
    return {};
  }
  const std::optional<double> number = numberIn(entry);
  if (!number || !contains(key.range, *number)) return {};
  if (key.type == Key::Type::Real) return *number;
  if (*number != std::round(*number) || std::abs(*number) > std::numeric_limits<int>::max()) return {};
  return static_cast<int>(*number);
}

}  // namespace

std::string toString(const Value& value) {
  return std::visit([](const auto& held) { return text(std::boolalpha, held); }, value);
}

void setValue(ParameterList& list, const std::string& name, const Value& value) {
  std::visit([&](const auto& held) { list.set(name, held); }, value);
}

Key Key::real(std::string name, Range range, std::string help, std::optional<double> fallback) {
  return {std::move(name), Type::Real, fallback, std::move(help), range};
}

Key Key::integer(std::string name, Range range, std::string help, std::optional<int> fallback) {
  return {std::move(name), Type::Integer, fallback, std::move(help), range};
}

Key Key::boolean(std::string name, std::string help, std::optional<bool> fallback) {
  return {std::move(name), Type::Boolean, fallback, std::move(help)};
}

Key Key::choice(std::string name, std::vector<std::string> choices, std::string help, std::string fallback) {
  Key key{std::move(name), Type::Choice, std::nullopt, std::move(help), {}, std::move(choices)};
  if (!fallback.empty()) key.fallback = std::move(fallback);
  return key;
}

Key Key::registered(std::string name, std::function<std::vector<std::string>()> registry, std::string help) {
  Key key = choice(std::move(name), registry(), std::move(help));
  key.registry = std::move(registry);
  return key;
}

Key Key::words(std::string name, std::string help) {
  return {std::move(name), Type::Text, std::nullopt, std::move(help)};
}

std::string Key::accepted() const {
  if (type == Type::Boolean) return "true or false";
  if (type == Type::Choice) return joined(currentChoices());
  if (type == Type::Text) return "text";
  std::string result = type == Type::Real ? "a number" : "an integer";
  if (std::isfinite(range.lowest)) {
    result += text(range.excludesZero && range.lowest == 0 ? " > " : " >= ", range.lowest);
  } else if (range.excludesZero) {
    result += " other than 0";
  }
  return std::isfinite(range.highest) ? text(result, " and <= ", range.highest) : result;
}

Keys operator+(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Settings::Settings(const ParameterList& list, const Keys& keys, const std::string& owner) {
  std::vector<std::string> names;
  for (const Key& key : keys) {
    names.push_back(key.name);
    if (key.fallback) defaults_[key.name] = *key.fallback;
  }
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& name = list.name(item);
    if (name == "Type") continue;
    const auto position = std::find(names.begin(), names.end(), name);
    if (position == names.end()) throw Error(text(owner, ": ", unknownName("key", name, names)));
    const Key& key = keys[position - names.begin()];
    const Teuchos::ParameterEntry& entry = list.entry(item);
    const std::optional<Value> value = entry.isList() ? std::nullopt : convert(key, entry.getAny());
    if (!value) {
      throw Error(text(owner, ": \"", name, "\" must be ", key.accepted(), ", not ",
                       entry.isList() ? "a sublist" : Teuchos::toString(entry.getAny())));
    }
    given_[name] = *value;
  }
}

std::optional<Value> Settings::find(const std::string& name) const {
  if (has(name)) return given_.at(name);
  if (defaults_.count(name) > 0) return defaults_.at(name);
  return {};
}

ParameterList sublistOrEmpty(const ParameterList& list, const std::string& name) {
  return list.isSublist(name) ? list.sublist(name) : ParameterList();
}

std::string wordOr(const ParameterList& list, const std::string& name, const std::string& otherwise) {
  return list.isType<std::string>(name) ? list.get<std::string>(name) : otherwise;
}

std::string typeOf(const ParameterList& list, const std::string& owner) {
  if (!list.isType<std::string>("Type")) throw Error(owner + " needs a string \"Type\"");
  return list.get<std::string>("Type");
}

}  // namespace Pommel
