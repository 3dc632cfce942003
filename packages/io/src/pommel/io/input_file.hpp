#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "pommel/io/byte_source.hpp"

struct gzFile_s;

namespace Pommel::IO {

/// The bytes of a file or a pipe, with any gzip compression undone.
class InputFile : public ByteSource {
 public:
  explicit InputFile(std::string path);

  /// Whether `signature` stands at `offset`, among the first bytes. It consumes nothing.
  bool holds(std::string_view signature, std::size_t offset = 0) const;

  /// Those first bytes.
  std::string_view start() const { return start_; }

  std::size_t readSome(char* data, std::size_t count) override { return readFor(*this, data, count); }
  /// The same, with a fault reported at the place of `reader`.
  std::size_t readFor(const Origin& reader, char* data, std::size_t count);

  /// For a library that opens the file by name, and seeks in it.
  void requirePlainFile(const char* format) const;

  std::string place() const override { return path_; }
  double mostBytes() const override { return mostBytes_; }

 private:
  std::size_t fetch(char* data, std::size_t count);

  std::string path_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  std::string start_;
  std::size_t startConsumed_ = 0;
  std::string fault_;
  double mostBytes_ = 0;
  bool isPlain_ = false;
};

}  // namespace Pommel::IO
