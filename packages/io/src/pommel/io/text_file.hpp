#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

struct gzFile_s;

namespace Pommel::IO {

/// Streams the lines of a file as UTF-8, whatever its gzip compression, Unicode encoding and line ends.
class TextFile {
 public:
  explicit TextFile(std::string path);

  /// False at the end. `line` lasts until the next call.
  bool nextLine(std::string_view& line);
  long long lineNumber() const { return lineNumber_; }

  /// An upper bound on the length of the text; infinite for a pipe.
  double mostBytes() const { return mostBytes_; }

  /// Throws Error, with the file and the line in front of `message`.
  [[noreturn]] void fail(const std::string& message) const { failAt(lineNumber_, message); }
  [[noreturn]] void failAt(long long line, const std::string& message) const;

 private:
  void readChunk();
  void detectEncoding();
  void decodeChunk();
  void appendChunk();

  std::string path_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  double mostBytes_ = 0;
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
