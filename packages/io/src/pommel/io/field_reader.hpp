#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pommel/io/text_file.hpp"

namespace Pommel::IO {

/// Splits the lines of a text file into fields, and reads numbers as C, Fortran and MATLAB write them.
/// Blanks, semicolons or commas part the fields, quotes around one are dropped, and % or # starts a comment.
class FieldReader : public TextFile {
 public:
  using TextFile::TextFile;

  /// Moves to the next line, even if it is blank. False at the end.
  bool nextAnyLine();
  /// Moves to the next line that has fields. False at the end.
  bool nextRecord();

  std::string_view line() const { return line_; }
  std::size_t fieldCount() const { return fields_.size(); }
  std::string_view field(std::size_t position) const { return fields_[position]; }

  /// Whether commas alone part the fields.
  bool isCommaSeparated() const { return isCommaSeparated_; }
  /// Whether the two fields could be one number instead, such as 1,5 or 1,234.5.
  bool mayBeOneNumber() const;
  /// Whether the field is plain digits, perhaps with a minus.
  bool isInteger(std::size_t field) const;
  /// Whether the field starts with a letter, and is no name for a missing or infinite number.
  bool isWord(std::size_t field) const;

  /// Splits the line again, with blanks in place of the `marks` among its first `length` bytes.
  void blankOut(std::string_view marks, std::size_t length = std::string::npos);

  /// Fails unless the line has `count` fields, which `meaning` describes.
  void requireFields(std::size_t count, const char* meaning) {
    if (fields_.size() != count || hasPunctuation_) recoverFields(count, meaning);
  }
  /// A finite number.
  double real(std::size_t field) const { return realOf(fields_[field]); }
  double realOf(std::string_view digits) const;
  /// A whole number, in any notation.
  long long integer(std::size_t field) const;
  double whole(std::size_t field) const { return static_cast<double>(integer(field)); }

 private:
  bool split();
  bool splitAtCommas();
  void dropPunctuation();
  void recoverFields(std::size_t count, const char* meaning);
  double unusualReal(std::string_view field) const;
  [[noreturn]] void refuse(std::string_view field) const;

  std::string_view line_;
  std::string rewritten_;
  std::string blanked_;
  bool hasPunctuation_ = false;
  bool isCommaSeparated_ = false;
  std::vector<std::string_view> fields_;
};

/// A piece of a file, made short and safe for a message.
std::string excerpt(std::string_view bytes);

}  // namespace Pommel::IO
