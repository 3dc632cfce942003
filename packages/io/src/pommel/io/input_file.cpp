#include "pommel/io/input_file.hpp"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <limits>
#include <utility>

namespace Pommel::IO {

InputFile::InputFile(std::string path) : path_(std::move(path)), file_(gzopen(path_.c_str(), "rb"), gzclose) {
  constexpr unsigned bufferBytes = 1U << 16U;
  constexpr std::size_t startBytes = 1024;
  if (!file_) throw Error(text("cannot read ", path_, ": ", std::strerror(errno)));
  std::error_code error;
  if (std::filesystem::is_directory(path_, error))
    throw Error(text("cannot read ", path_, ": it is a directory"));
  const auto size = static_cast<double>(std::filesystem::file_size(path_, error));
  gzbuffer(file_.get(), bufferBytes);
  start_.resize(startBytes);
  start_.resize(fetch(start_.data(), startBytes));
  isPlain_ = !error && gzdirect(file_.get()) != 0;
  mostBytes_ = error ? std::numeric_limits<double>::infinity() : size * (isPlain_ ? 1 : largestDeflateRatio);
}

bool InputFile::holds(std::string_view signature, std::size_t offset) const {
  return offset <= start_.size() && start_.compare(offset, signature.size(), signature) == 0;
}

std::size_t InputFile::fetch(char* data, std::size_t count) {
  const std::size_t fetched = gzfread(data, 1, count, file_.get());
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) {
    fault_ = text("cannot read on: ", std::strerror(errno));
  } else if (status != Z_OK) {
    fault_ = status == Z_BUF_ERROR ? "the gzip data are truncated" : "the gzip data are damaged";
  }
  return fetched;
}

std::size_t InputFile::readFor(const Origin& reader, char* data, std::size_t count) {
  std::size_t done = start_.copy(data, count, startConsumed_);
  startConsumed_ += done;
  if (done < count && fault_.empty()) done += fetch(data + done, count - done);
  if (!fault_.empty()) reader.fail(fault_);
  return done;
}

void InputFile::requirePlainFile(const char* format) const {
  if (!isPlain_) fail(text(format, " cannot be read from a pipe or through gzip; unpack it to a file first"));
}

}  // namespace Pommel::IO
