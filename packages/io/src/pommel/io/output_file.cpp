#include "pommel/io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstring>
#include <utility>

#include "pommel/base/error.hpp"

namespace Pommel::IO {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const std::string& path, int error) {
  throw Error(text("cannot write ", path, ": ", std::strerror(error)));
}

struct Destination {
  fs::path path;
  /// Not negative if the path names one of this process's descriptors.
  int descriptor = -1;
  bool inPlace = false;
};

/// Follows links one at a time, to notice a descriptor on the way: /dev/stdout may lead on to a regular file
/// that the shell has open.
Destination follow(const std::string& path) {
  constexpr int mostLinks = 40;
  std::error_code error;
  const fs::path descriptors = fs::canonical("/dev/fd", error);
  fs::path current = fs::absolute(path, error);
  for (int links = 0; links < mostLinks; ++links) {
    const fs::path directory = fs::canonical(current.parent_path(), error);
    if (error) refuse(path, error.value());
    const std::string name = current.filename().string();
    current = directory / name;
    int descriptor = -1;
    if (directory == descriptors) std::from_chars(name.data(), name.data() + name.size(), descriptor);
    if (descriptor >= 0) return {current, descriptor, true};
    if (!fs::is_symlink(current, error)) return {current};
    current = directory / fs::read_symlink(current, error);
  }
  refuse(path, ELOOP);
}

Destination writableDestination(const std::string& path) {
  if (path.empty()) throw Error("the name of an output file is empty");
  Destination destination = follow(path);
  if (destination.descriptor >= 0) {
    const int flags = fcntl(destination.descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) refuse(path, EBADF);
    return destination;
  }
  struct stat status {};
  if (stat(destination.path.c_str(), &status) != 0) {
    if (errno != ENOENT) refuse(path, errno);
    return destination;
  }
  if (S_ISDIR(status.st_mode)) refuse(path, EISDIR);
  if (access(destination.path.c_str(), W_OK) != 0) refuse(path, errno);
  destination.inPlace = !S_ISREG(status.st_mode);
  return destination;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  const Destination destination = writableDestination(path_);
  target_ = destination.path;
  if (destination.descriptor >= 0) {
    std::fflush(nullptr);
    descriptor_ = dup(destination.descriptor);
  } else if (destination.inPlace) {
    descriptor_ = open(target_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    openTemporary();
  }
  if (descriptor_ < 0) refuse(path_, errno);
  // zlib closes its descriptor, and this one must outlive that to be synchronised. Mode T is uncompressed.
  stream_ = gzdopen(dup(descriptor_), fs::path(path_).extension() == ".gz" ? "wb1" : "wT");
  if (stream_ == nullptr) {
    const int error = errno;
    abandon();
    refuse(path_, error);
  }
  gzbuffer(stream_, 1U << 17U);
}

void OutputFile::openTemporary() {
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = target_.parent_path() / text(".pommel-", getpid(), '-', attempt, ".tmp");
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) refuse(path_, errno);
  }
  struct stat replaced {};
  if (stat(target_.c_str(), &replaced) == 0) fchmod(descriptor_, replaced.st_mode & 0777U);
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && gzfwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size())
    refuse(path_, errno);
}

void OutputFile::commit() {
  if (gzclose(std::exchange(stream_, nullptr)) != Z_OK) refuse(path_, errno);
  if (temporary_.empty()) return;
  if (fsync(descriptor_) != 0 && errno != EINVAL) refuse(path_, errno);
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) refuse(path_, errno);
  temporary_.clear();
}

void OutputFile::abandon() noexcept {
  if (stream_ != nullptr) gzclose(std::exchange(stream_, nullptr));
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::probe(const std::string& path) {
  if (!writableDestination(path).inPlace) const OutputFile trial(path);
}

}  // namespace Pommel::IO
