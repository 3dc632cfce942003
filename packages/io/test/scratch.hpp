#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <string>

#include "pommel/base/error.hpp"

namespace Pommel::IO::Testing {

/// A directory that lasts for one test. Each rank has its own; the library uses only rank 0's.
class Scratch : public testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(directory_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(directory_); }

  std::string path(const std::string& name) const { return directory_ + '/' + name; }
  std::string save(const std::string& content, const std::string& name = "K.mtx") const {
    std::ofstream(path(name), std::ios::binary) << content;
    return path(name);
  }
  std::string load(const std::string& name) const {
    std::ifstream in(path(name), std::ios::binary);
    return {std::istreambuf_iterator<char>(in), {}};
  }
  long fileCount() const { return std::distance(std::filesystem::directory_iterator(directory_), {}); }

 private:
  std::string directory_ = testing::TempDir() + "pommel-XXXXXX";
};

inline const std::string general = "%%MatrixMarket matrix coordinate real general\n";

inline void expectError(const std::function<void()>& work, const std::string& cause) {
  EXPECT_THAT(work, testing::ThrowsMessage<Error>(testing::ContainsRegex(cause)));
}

}  // namespace Pommel::IO::Testing
