#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace Pommel::Cli {

using Words = std::vector<std::string>;

/// The one declaration of a flag, from which come parsing, the checks of paths, and `--help`.
struct Flag {
  enum class Kind { Single, Repeated, InputFile, OutputFile };

  /// With its two hyphens.
  std::string name;
  /// What stands for the value in the help. Empty for a flag that takes none.
  std::string placeholder;
  std::string help;
  Kind kind = Kind::Single;
  /// Other spellings, as users of other tools would type them.
  Words aliases{};
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

/// The words after a command's name. A value follows its flag, as the next word or after "=".
/// Where there is a flag --rhs, a second word that belongs to no flag is its value.
class Arguments {
 public:
  /// Throws Error for an unknown flag, a missing value, or a flag given twice.
  Arguments(const Words& words, const std::vector<FlagGroup>& groups);

  bool has(const std::string& flag) const { return values_.count(flag) > 0; }
  Words all(const std::string& flag) const { return has(flag) ? values_.at(flag) : Words(); }
  std::string word(const std::string& flag, const std::string& otherwise = "") const;
  std::optional<double> real(const std::string& flag) const;
  int integer(const std::string& flag, int otherwise) const;
  /// The first word that belongs to no flag; empty if there is none.
  const std::string& operand() const { return operand_; }

 private:
  void addOperand(const std::string& word, bool takesRhs);

  std::map<std::string, Words> values_;
  std::string operand_;
};

Words split(const std::string& list, char separator);
/// "Key=value", without spaces around either part. `flag` and `form` go in the message if it is none.
std::pair<std::string, std::string> assignment(const std::string& word, const std::string& flag,
                                               const std::string& form);
/// Nothing unless the whole word is a finite number.
std::optional<double> asNumber(const std::string& word);
/// Throws Error, which names `owner`, unless the whole word is a number of that kind.
double toReal(const std::string& word, const std::string& owner);
int toInteger(const std::string& word, const std::string& owner);

}  // namespace Pommel::Cli
