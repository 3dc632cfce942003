#pragma once

#include <Teuchos_ParameterList.hpp>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace Pommel {

using Teuchos::ParameterList;
using Value = std::variant<double, int, bool, std::string>;
std::string toString(const Value& value);
void setValue(ParameterList& list, const std::string& name, const Value& value);

/// The finite numbers that a key accepts.
struct Range {
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool excludesZero = false;

  static Range any() { return {}; }
  static Range atLeast(double lowest) { return {lowest}; }
  static Range positive() { return {0, any().highest, true}; }
  static Range nonzero() { return {any().lowest, any().highest, true}; }
};

/// The one declaration of a parameter, from which come validation, `--help` and the reference page.
struct Key {
  enum class Type { Real, Integer, Boolean, Choice, Text };

  std::string name;
  Type type;
  /// Absent if Pommel chooses the value.
  std::optional<Value> fallback;
  std::string help;
  Range range{};
  std::vector<std::string> choices{};
  /// For choices from a registry, which may grow after the key is declared.
  std::function<std::vector<std::string>()> registry{};

  static Key real(std::string name, Range range, std::string help, std::optional<double> fallback = {});
  static Key integer(std::string name, Range range, std::string help, std::optional<int> fallback = {});
  static Key boolean(std::string name, std::string help, std::optional<bool> fallback = {});
  /// Choices match whatever their case, spaces and hyphens.
  static Key choice(std::string name, std::vector<std::string> choices, std::string help,
                    std::string fallback = "");
  static Key registered(std::string name, std::function<std::vector<std::string>()> registry,
                        std::string help);
  static Key words(std::string name, std::string help);

  std::vector<std::string> currentChoices() const { return registry ? registry() : choices; }
  /// What the key accepts, such as "a number > 0".
  std::string accepted() const;
};
using Keys = std::vector<Key>;
Keys operator+(Keys first, const Keys& second);

/// A parameter list, checked against its keys. Any key also takes its value as a string.
class Settings {
 public:
  Settings() = default;
  /// Throws Error for an unknown key or a bad value. `owner` names the list in messages. "Type" is skipped.
  Settings(const ParameterList& list, const Keys& keys, const std::string& owner);

  /// Whether the user set the key.
  bool has(const std::string& name) const { return given_.count(name) > 0; }
  const std::map<std::string, Value>& given() const { return given_; }

  /// The user's value, else the declared default, else nothing.
  std::optional<Value> find(const std::string& name) const;
  template <class T>
  T get(const std::string& name) const {
    return std::get<T>(find(name).value());
  }
  std::string word(const std::string& name) const {
    return std::get<std::string>(find(name).value_or(std::string()));
  }

 private:
  std::map<std::string, Value> given_;
  std::map<std::string, Value> defaults_;
};

ParameterList sublistOrEmpty(const ParameterList& list, const std::string& name);
/// The list's string of that name; `otherwise` if it has none.
std::string wordOr(const ParameterList& list, const std::string& name, const std::string& otherwise = "");

/// The string "Type" of a list; `owner` names the list if that is missing.
std::string typeOf(const ParameterList& list, const std::string& owner);

}  // namespace Pommel
