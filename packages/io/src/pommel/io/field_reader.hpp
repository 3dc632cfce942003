#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pommel/io/text_file.hpp"

namespace Pommel::IO {

/// Splits the lines of a text file into fields, and reads numbers as C, Fortran and MATLAB write them.
/// Blanks and semicolons part the fields, and % or # starts a comment.
class FieldReader : public TextFile {
 public:
  using TextFile::TextFile;

  /// Moves to the next line, even if it is blank. False at the end.
  bool nextAnyLine();
  /// Moves to the next line that has fields. False at the end.
  bool nextRecord();

  std::string_view line() const { return line_; }
  std::size_t fieldCount() const { return fields_.size(); }

  /// Fails unless the line has `count` fields, which `meaning` describes.
  void requireFields(std::size_t count, const char* meaning) {
    if (fields_.size() != count || fields_[0].back() == ',') recoverFields(count, meaning);
  }
  /// A finite number.
  double real(std::size_t field) const;
  /// A whole number, in any notation.
  long long integer(std::size_t field) const;

 private:
  bool split();
  void recoverFields(std::size_t count, const char* meaning);
  double unusualReal(std::string_view field) const;
  [[noreturn]] void refuse(std::string_view field) const;

  std::string_view line_;
  std::string rewritten_;
  std::string withoutCommas_;
  std::vector<std::string_view> fields_;
};

/// A piece of a file, made short and safe for a message.
std::string excerpt(std::string_view bytes);

}  // namespace Pommel::IO
