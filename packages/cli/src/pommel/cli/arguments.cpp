#include "pommel/cli/arguments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "pommel/base/error.hpp"

namespace Pommel::Cli {
namespace {

const Flag* flagOrNull(const std::string& name, const std::vector<FlagGroup>& groups) {
  for (const FlagGroup& group : groups) {
    for (const Flag& flag : group.flags) {
      if (flag.name == name || std::count(flag.aliases.begin(), flag.aliases.end(), name) > 0) return &flag;
    }
  }
  return nullptr;
}

const Flag& findFlag(const std::string& name, const std::vector<FlagGroup>& groups) {
  if (const Flag* flag = flagOrNull(name, groups)) return *flag;
  Words known;
  for (const FlagGroup& group : groups) {
    for (const Flag& flag : group.flags) {
      known.push_back(flag.name);
      std::copy_if(flag.aliases.begin(), flag.aliases.end(), std::back_inserter(known),
                   [](const std::string& alias) { return alias.size() > 2; });
    }
  }
  const std::string message = unknownName("flag", name, known);
  throw Error(message.substr(0, message.rfind(" Allowed: ")) + " --help lists the flags.");
}

std::string trimmed(const std::string& word) {
  const std::size_t first = word.find_first_not_of(" \t");
  return first == std::string::npos ? "" : word.substr(first, word.find_last_not_of(" \t") + 1 - first);
}

}  // namespace

Arguments::Arguments(const Words& words, const std::vector<FlagGroup>& groups) {
  bool flagsEnded = false;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& next = words[i];
    if (next == "--" && !flagsEnded) {
      flagsEnded = true;
      continue;
    }
    if (flagsEnded || next.size() < 2 || next[0] != '-') {
      addOperand(next, flagOrNull("--rhs", groups) != nullptr);
      continue;
    }
    const std::size_t equals = next.find('=');
    const std::string spelling = next.substr(0, equals);
    const Flag& flag = findFlag(spelling, groups);
    std::string value;
    if (equals != std::string::npos) {
      if (flag.placeholder.empty()) throw Error(flag.name + " takes no value");
      value = next.substr(equals + 1);
    } else if (!flag.placeholder.empty() && i + 1 < words.size() && words[i + 1].rfind("--", 0) != 0) {
      value = words[++i];
    }
    if (value.empty() && !flag.placeholder.empty())
      throw Error(text(flag.name, " needs a value: ", flag.name, ' ', flag.placeholder));
    if (has(flag.name) && flag.kind != Flag::Kind::Repeated && values_[flag.name].front() != value)
      throw Error(flag.name + " is given twice");
    values_[flag.name].push_back(value);
  }
}

void Arguments::addOperand(const std::string& word, bool takesRhs) {
  if (word.empty()) throw Error("an argument is empty");
  if (operand_.empty()) {
    operand_ = word;
  } else if (takesRhs && !has("--rhs")) {
    values_["--rhs"] = {word};
  } else {
    throw Error(text("unexpected argument \"", word, "\" after \"", operand_, '"',
                     takesRhs ? text(" and the right-hand side \"", this->word("--rhs"), '"') : ""));
  }
}

std::string Arguments::word(const std::string& flag, const std::string& otherwise) const {
  return has(flag) ? values_.at(flag).front() : otherwise;
}

std::optional<double> Arguments::real(const std::string& flag) const {
  return has(flag) ? std::optional(toReal(word(flag), flag)) : std::nullopt;
}

int Arguments::integer(const std::string& flag, int otherwise) const {
  return has(flag) ? toInteger(word(flag), flag) : otherwise;
}

Words split(const std::string& list, char separator) {
  Words parts;
  std::istringstream in(list + separator);
  for (std::string part; std::getline(in, part, separator);) parts.push_back(trimmed(part));
  return parts;
}

std::pair<std::string, std::string> assignment(const std::string& word, const std::string& flag,
                                               const std::string& form) {
  const std::size_t equals = word.find('=');
  const std::string key = trimmed(word.substr(0, equals));
  const std::string value = equals == std::string::npos ? "" : trimmed(word.substr(equals + 1));
  if (key.empty() || value.empty()) throw Error(text(flag, " takes ", form, ", not \"", word, "\""));
  return {key, value};
}

std::optional<double> asNumber(const std::string& word) {
  std::istringstream in(word);
  double number = 0;
  std::string rest;
  return in >> number && !(in >> rest) ? std::optional(number) : std::nullopt;
}

double toReal(const std::string& word, const std::string& owner) {
  if (const std::optional<double> number = asNumber(word)) return *number;
  throw Error(text(owner, " needs a number, not \"", word, "\""));
}

int toInteger(const std::string& word, const std::string& owner) {
  constexpr int largest = std::numeric_limits<int>::max();
  const std::optional<double> number = asNumber(word);
  if (!number || *number != std::round(*number) || *number < 0 || *number > largest)
    throw Error(text(owner, " needs a whole number from 0 to ", largest, ", not \"", word, "\""));
  return static_cast<int>(*number);
}

}  // namespace Pommel::Cli
