#pragma once

#include <filesystem>
#include <string>
#include <string_view>

struct gzFile_s;

namespace Pommel::IO {

/// A file that appears whole, on `commit`, or not at all. It is compressed if its name ends in ".gz".
/// Links are followed. Devices, pipes and open descriptors such as /dev/stdout are written in place.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile() { abandon(); }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void commit();

  /// Throws the Error that the constructor would. Changes nothing, and does not wait for a pipe's reader.
  static void probe(const std::string& path);

 private:
  void openTemporary();
  void abandon() noexcept;

  std::string path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  gzFile_s* stream_ = nullptr;
};

}  // namespace Pommel::IO
