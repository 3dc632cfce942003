#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "pommel/io/input_file.hpp"

namespace Pommel::IO {

/// Streams the lines of a file as UTF-8, whatever its gzip compression, Unicode encoding and line ends.
class TextFile : public Origin {
 public:
  explicit TextFile(InputFile& input);

  /// False at the end. `line` lasts until the next call.
  bool nextLine(std::string_view& line);
  long long lineNumber() const { return lineNumber_; }

  /// Goes back to before the first line. The text is kept for this until `stopKeeping`, since a pipe cannot
  /// seek.
  void rewind() {
    position_ = 0;
    lineNumber_ = 0;
  }
  void stopKeeping() { isKeeping_ = false; }

  const InputFile& input() const { return input_; }
  std::string path() const { return input_.place(); }
  std::string place() const override { return placeOf(lineNumber_); }
  double mostBytes() const override { return input_.mostBytes(); }

  [[noreturn]] void failAt(long long line, const std::string& message) const;

 private:
  std::string placeOf(long long line) const;
  void readChunk();
  void detectEncoding();
  void decodeChunk();
  void appendChunk();

  InputFile& input_;
  bool isKeeping_ = true;
  std::size_t bytesPerUnit_ = 1;
  bool bigEndian_ = false;
  bool afterCarriageReturn_ = false;
  bool exhausted_ = false;
  std::string chunk_;
  std::string text_;
  std::size_t position_ = 0;
  long long lineNumber_ = 0;
};

}  // namespace Pommel::IO
