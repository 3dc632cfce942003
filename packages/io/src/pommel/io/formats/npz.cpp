// A zip archive of NumPy arrays: the variables of numpy.savez, or the parts of one SciPy sparse matrix.

#include "pommel/io/formats/formats.hpp"

#ifdef POMMEL_HAS_LIBZIP

#include <zip.h>

#include <algorithm>
#include <memory>

#include "pommel/io/formats/npy.hpp"
#include "pommel/io/formats/scipy_sparse.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

constexpr std::string_view npySuffix = ".npy";

class ArchivedArray : public ByteSource {
 public:
  ArchivedArray(const InputFile& file, zip_t* archive, const std::string& name)
      : place_(text(file.place(), ':', printable(name))), stream_(nullptr, zip_fclose) {
    const std::string member = text(name, npySuffix);
    zip_stat_t status;
    if (zip_stat(archive, member.c_str(), 0, &status) != 0)
      file.fail(text("the array ", excerpt(name), " is missing"));
    mostBytes_ = std::min(static_cast<double>(status.size), file.mostBytes() * largestDeflateRatio);
    stream_.reset(zip_fopen(archive, member.c_str(), 0));
    if (!stream_)
      file.fail(text("the array ", excerpt(name), " cannot be unpacked: ", zip_strerror(archive)));
  }

  std::size_t readSome(char* data, std::size_t count) override {
    const zip_int64_t got = zip_fread(stream_.get(), data, count);
    if (got < 0) fail(text("the data are damaged: ", zip_file_strerror(stream_.get())));
    return static_cast<std::size_t>(got);
  }
  std::string place() const override { return place_; }
  double mostBytes() const override { return mostBytes_; }

 private:
  std::string place_;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream_;
  double mostBytes_ = 0;
};

std::vector<std::string> arrayNames(zip_t* archive) {
  std::vector<std::string> names;
  for (zip_int64_t k = 0; k < zip_get_num_entries(archive, 0); ++k) {
    const char* member = zip_get_name(archive, k, 0);
    const std::string name = member != nullptr ? member : "";
    const std::size_t dot = name.rfind('.');
    if (dot != std::string::npos && name.substr(dot) == npySuffix) names.push_back(name.substr(0, dot));
  }
  return names;
}

}  // namespace

Entries readNpz(InputFile& file, const Request& request) {
  file.requirePlainFile("a .npz file");
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open(file.place().c_str(), ZIP_RDONLY, nullptr),
                                                         zip_discard);
  if (!archive) file.fail("the zip archive is truncated or damaged");
  const std::vector<std::string> names = arrayNames(archive.get());
  if (names.empty()) file.fail("the file is a zip archive without NumPy arrays; unpack it first");

  const auto has = [&names](const char* name) { return std::count(names.begin(), names.end(), name) > 0; };
  if (has("format") && has("data")) {
    requireNoVariable(file, request);
    ArchivedArray format(file, archive.get(), "format");
    return readScipySparse(file, request, NpyArray(format).word(), [&](const std::string& name) {
      ArchivedArray member(file, archive.get(), name);
      NpyArray array(member);
      return SparsePart{array.values(request.memory), array.shape(), array.isByRows()};
    });
  }

  std::vector<Variable> variables;
  for (const std::string& name : names) {
    ArchivedArray member(file, archive.get(), name);
    NpyArray array(member);
    if (array.isNumericMatrix()) variables.push_back({name, array.rows(), array.columns(), false});
    // numpy.savez pickles a sparse matrix, and no other array should silently take its place.
    if (request.variable.empty() ? !request.wantsVectors() : request.variable == name) array.refusePickle();
  }
  ArchivedArray chosen(file, archive.get(), variables[chooseVariable(file, variables, request)].name);
  return NpyArray(chosen).entries(file, request);
}

}  // namespace Pommel::IO

#else

Pommel::IO::Entries Pommel::IO::readNpz(InputFile& file, const Request& /*request*/) {
  file.fail("this pommel was built without libzip, which reads .npz files; install it and build again");
}

#endif
