#include "pommel/io/text_file.hpp"

#include <algorithm>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/memory_budget.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

/// A multiple of every code unit, so that none is split between chunks.
constexpr unsigned chunkBytes = 1U << 17U;
constexpr std::size_t longestLine = 256'000'000;

bool startsWith(std::string_view bytes, std::string_view prefix) {
  return bytes.substr(0, prefix.size()) == prefix;
}

}  // namespace

TextFile::TextFile(InputFile& input) : input_(input) {
  readChunk();
  detectEncoding();
  appendChunk();
}

std::string TextFile::placeOf(long long line) const { return text(path(), ':', std::max(line, 1LL)); }

void TextFile::failAt(long long line, const std::string& message) const {
  throw Error(text(placeOf(line), ": ", message));
}

void TextFile::readChunk() {
  chunk_.resize(chunkBytes);
  chunk_.resize(input_.readFor(*this, chunk_.data(), chunkBytes));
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
    if (!isKeeping_) text_.erase(0, std::exchange(position_, 0));
    const std::size_t searched = text_.size();
    if (searched - position_ > longestLine)
      failAt(lineNumber_ + 1, text("the line is longer than ", describeBytes(longestLine)));
    if (position_ > longestLine) fail(text("the first ", describeBytes(longestLine), " hold almost no data"));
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
