#include "pommel/io/text_file.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <limits>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/memory_budget.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

using namespace std::string_view_literals;

/// A multiple of every code unit, so that none is split between chunks.
constexpr unsigned chunkBytes = 1U << 17U;
constexpr std::size_t longestLine = 256'000'000;
constexpr double largestDeflateRatio = 1032;

bool startsWith(std::string_view bytes, std::string_view prefix) {
  return bytes.substr(0, prefix.size()) == prefix;
}

const char* foreignFormat(std::string_view start) {
  constexpr std::array<std::pair<std::string_view, const char*>, 8> signatures{{
      {"PK\x03\x04"sv, "a zip archive"},
      {"BZh"sv, "compressed with bzip2"},
      {"\xFD\x37zXZ"sv, "compressed with xz"},
      {"\x28\xB5\x2F\xFD"sv, "compressed with zstd"},
      {"MATLAB "sv, "a MATLAB binary file"},
      {"\x89HDF"sv, "an HDF5 file"},
      {"\x00\x12\x7B"sv, "a PETSc binary file"},
      {"\0\0\0\0"sv, "binary"},
  }};
  for (const auto& [signature, name] : signatures) {
    if (startsWith(start, signature)) return name;
  }
  constexpr std::size_t tarMagicOffset = 257;
  return start.size() > tarMagicOffset && startsWith(start.substr(tarMagicOffset), "ustar") ? "a tar archive"
                                                                                            : nullptr;
}

}  // namespace

TextFile::TextFile(std::string path) : path_(std::move(path)), file_(gzopen(path_.c_str(), "rb"), gzclose) {
  if (!file_) throw Error(text("cannot read ", path_, ": ", std::strerror(errno)));
  std::error_code error;
  if (std::filesystem::is_directory(path_, error))
    throw Error(text("cannot read ", path_, ": it is a directory"));
  const auto size = static_cast<double>(std::filesystem::file_size(path_, error));
  gzbuffer(file_.get(), chunkBytes / 2);
  readChunk();
  mostBytes_ = error ? std::numeric_limits<double>::infinity()
                     : size * (gzdirect(file_.get()) != 0 ? 1 : largestDeflateRatio);
  if (const char* format = foreignFormat(chunk_)) {
    failAt(1, text("the file is ", format, "; Pommel reads text, plain or compressed with gzip"));
  }
  detectEncoding();
  appendChunk();
}

void TextFile::failAt(long long line, const std::string& message) const {
  throw Error(text(path_, ':', std::max(line, 1LL), ": ", message));
}

void TextFile::readChunk() {
  chunk_.resize(chunkBytes);
  const int count = gzread(file_.get(), chunk_.data(), chunkBytes);
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) fail(text("cannot read on: ", std::strerror(errno)));
  if (count < 0 || status != Z_OK) {
    fail(status == Z_BUF_ERROR ? "the gzip data are truncated after this line"
                               : "the gzip data are damaged after this line");
  }
  chunk_.resize(count);
  exhausted_ = chunk_.size() < chunkBytes;
}

/// Without a byte-order mark, the zero bytes of the first character tell: it is ASCII in any valid file.
void TextFile::detectEncoding() {
  const auto zeroAt = [this](std::size_t i) { return i < chunk_.size() && chunk_[i] == '\0'; };
  bigEndian_ = zeroAt(0) || startsWith(chunk_, "\xFE\xFF");
  if (bigEndian_) {
    bytesPerUnit_ = zeroAt(0) && zeroAt(1) ? 4 : 2;
  } else if (zeroAt(1) || startsWith(chunk_, "\xFF\xFE")) {
    bytesPerUnit_ = zeroAt(2) && zeroAt(3) ? 4 : 2;
  }
}

void TextFile::decodeChunk() {
  if (chunk_.size() % bytesPerUnit_ != 0) fail("the file is truncated in the middle of a character");
  std::string decoded;
  for (std::size_t i = 0; i < chunk_.size(); i += bytesPerUnit_) {
    char32_t unit = 0;
    for (std::size_t k = 0; k < bytesPerUnit_; ++k) {
      unit = unit << 8U | static_cast<unsigned char>(chunk_[i + (bigEndian_ ? k : bytesPerUnit_ - 1 - k)]);
    }
    appendUtf8(decoded, unit);
  }
  chunk_ = std::move(decoded);
}

void TextFile::appendChunk() {
  if (bytesPerUnit_ > 1) decodeChunk();
  if (!afterCarriageReturn_ && chunk_.find('\r') == std::string::npos) {
    text_ += chunk_;
    return;
  }
  for (const char byte : chunk_) {
    if (byte != '\n' || !afterCarriageReturn_) text_ += byte == '\r' ? '\n' : byte;
    afterCarriageReturn_ = byte == '\r';
  }
}

bool TextFile::nextLine(std::string_view& line) {
  std::size_t end = text_.find('\n', position_);
  while (end == std::string::npos && !exhausted_) {
    text_.erase(0, std::exchange(position_, 0));
    const std::size_t searched = text_.size();
    if (searched > longestLine)
      failAt(lineNumber_ + 1, text("the line is longer than ", describeBytes(longestLine)));
    readChunk();
    appendChunk();
    end = text_.find('\n', searched);
  }
  if (position_ >= text_.size()) return false;
  end = std::min(end, text_.size());
  line = std::string_view(text_).substr(position_, end - position_);
  position_ = end + 1;
  ++lineNumber_;
  return true;
}

}  // namespace Pommel::IO
