// After a header of 128 bytes, the file is a list of elements: a type, a length, and data. A variable is an
// element whose data are elements too: its class, its size, its name, and its values. It may be compressed.

#include "pommel/io/formats/matlab_envelope.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace Pommel::IO {
namespace {

constexpr std::size_t tagBytes = 8;
constexpr std::size_t pieceBytes = 1U << 14U;
constexpr std::uint32_t variableType = 14;
constexpr std::uint32_t compressedType = 15;

/// The data of one compressed element.
class Inflated : public ByteSource {
 public:
  Inflated(InputFile& file, std::size_t length) : file_(file), left_(length) {
    if (inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
  }
  ~Inflated() override { inflateEnd(&stream_); }

  std::size_t readSome(char* data, std::size_t count) override {
    stream_.next_out = reinterpret_cast<Bytef*>(data);
    stream_.avail_out = static_cast<uInt>(count);
    while (stream_.avail_out > 0 && !hasEnded_) {
      if (stream_.avail_in == 0) {
        piece_ = file_.bytes(std::min(left_, pieceBytes), "a variable");
        left_ -= piece_.size();
        stream_.next_in = reinterpret_cast<Bytef*>(piece_.data());
        stream_.avail_in = static_cast<uInt>(piece_.size());
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      hasEnded_ = status == Z_STREAM_END;
      if (!hasEnded_ && status != Z_OK) fail("the compressed data are damaged");
    }
    return count - stream_.avail_out;
  }
  std::size_t unreadInFile() const { return left_; }
  std::string place() const override { return file_.place(); }
  double mostBytes() const override { return file_.mostBytes() * largestDeflateRatio; }

 private:
  InputFile& file_;
  std::size_t left_;
  std::string piece_;
  z_stream stream_{};
  bool hasEnded_ = false;
};

void skip(ByteSource& source, std::size_t count) {
  while (count > 0) count -= source.bytes(std::min(count, pieceBytes), "a variable").size();
}

struct Tag {
  std::uint32_t type;
  std::size_t length;
  /// Data of up to four bytes lie in the tag itself.
  bool isSmall;
};

/// What the parts of one variable say, in so far as they must agree.
struct Tally {
  std::uint32_t matlabClass = 0;
  double statedCount = 1;
  double values = 0;
  double members = 0;
  bool hasFieldNames = false;

  bool agrees() const {
    enum : std::uint32_t { cell = 1, structure = 2, firstNumeric = 6, lastNumeric = 15, function = 16 };
    if (matlabClass >= firstNumeric && matlabClass <= lastNumeric) return values == statedCount;
    const bool hasMembers =
        matlabClass == cell || matlabClass == function || (matlabClass == structure && hasFieldNames);
    return !hasMembers || members >= statedCount;
  }
};

class Envelope {
 public:
  explicit Envelope(bool isBigEndian) : word_{NumberType::Kind::unsignedInteger, 4, isBigEndian} {}

  Tag tagOf(const std::string& bytes) const {
    const std::uint32_t first = wordAt(bytes, 0);
    if (first >> 16U != 0) return {first & 0xFFFFU, first >> 16U, true};
    return {first, wordAt(bytes, 4), false};
  }

  void checkVariable(ByteSource& source, std::size_t length, int depth = 0) const {
    constexpr int deepest = 64;
    constexpr std::uint32_t opaqueClass = 17;
    Tally tally;
    for (int part = 0; length > 0; ++part) {
      if (length < tagBytes || depth > deepest) source.fail("a variable is damaged");
      const Tag tag = tagOf(source.bytes(tagBytes, "a variable"));
      length -= tagBytes;
      if (tag.length > (tag.isSmall ? 4 : length))
        source.fail("a part of a variable is longer than the whole");
      const std::size_t padded = tag.isSmall ? 0 : std::min(length, (tag.length + 7) / 8 * 8);
      length -= padded;
      if (part == 3) tally.values = static_cast<double>(tag.length) / bytesOf(tag.type);
      if (part == 4) tally.hasFieldNames = tag.length > 0;
      if (part == 0 || (part == 1 && tally.matlabClass != opaqueClass)) {
        if (padded < tagBytes || padded > pieceBytes)
          source.fail("the class or the size of a variable is damaged");
        const std::string data = source.bytes(padded, "a variable");
        if (part == 0) tally.matlabClass = wordAt(data, 0) & 0xFFU;
        for (std::size_t at = 0; part == 1 && at + 4 <= tag.length; at += 4)
          tally.statedCount *= wordAt(data, at);
      } else if (tag.type == variableType) {
        ++tally.members;
        checkVariable(source, padded, depth + 1);
      } else {
        skip(source, padded);
      }
    }
    if (!tally.agrees()) source.fail("a variable has more or fewer values than its size states");
  }

 private:
  std::uint32_t wordAt(const std::string& bytes, std::size_t at) const {
    return static_cast<std::uint32_t>(word_.decode(&bytes[at]));
  }
  static double bytesOf(std::uint32_t type) {
    constexpr std::array<double, 14> sizes{1, 1, 1, 2, 2, 4, 4, 4, 1, 8, 1, 1, 8, 8};
    return type < sizes.size() ? sizes[type] : 1;
  }

  NumberType word_;
};

}  // namespace

void checkMatlabEnvelope(InputFile& file) {
  const Envelope envelope(file.bytes(128, "the header").substr(126) == "MI");
  std::string bytes(tagBytes, '\0');
  for (std::size_t got = 0; (got = file.readSome(bytes.data(), tagBytes)) > 0;) {
    if (got < tagBytes) file.fail("the file is truncated: it ends in a variable");
    const Tag tag = envelope.tagOf(bytes);
    if (static_cast<double>(tag.length) > file.mostBytes())
      file.fail("the file is truncated: it ends in a variable");
    if (tag.type == compressedType) {
      Inflated data(file, tag.length);
      envelope.checkVariable(data, envelope.tagOf(data.bytes(tagBytes, "a variable")).length);
      for (std::string rest(pieceBytes, '\0'); data.readSome(rest.data(), rest.size()) > 0;) {
      }
      skip(file, data.unreadInFile());
    } else if (tag.type == variableType) {
      envelope.checkVariable(file, tag.length);
    } else {
      file.fail("the file is damaged: it holds data that are no variable");
    }
  }
}

}  // namespace Pommel::IO
