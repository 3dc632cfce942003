// After a signature, a version and its own length, the header is a Python dictionary:
//
//     {'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }

#include "pommel/io/formats/npy.hpp"

#include <algorithm>
#include <sstream>

#include "pommel/io/formats/formats.hpp"

namespace Pommel::IO {
namespace {

std::string readDictionary(ByteSource& source) {
  constexpr double longestHeader = 1e6;
  const std::string start = source.bytes(8, "the header");
  if (start.compare(0, 6, "\x93NUMPY") != 0) source.fail("this is no NumPy array");
  if (start[6] < 1 || start[6] > 3) source.fail("this version of NumPy's format is not read");
  const NumberType lengthType{NumberType::Kind::unsignedInteger, start[6] == 1 ? 2U : 4U, false};
  const double length = source.numbers(1, lengthType, "the header")[0];
  if (length > longestHeader) source.fail("the header is damaged");
  std::string dictionary = source.bytes(static_cast<std::size_t>(length), "the header");
  dictionary.erase(std::remove(dictionary.begin(), dictionary.end(), ' '), dictionary.end());
  std::replace(dictionary.begin(), dictionary.end(), '"', '\'');
  return dictionary;
}

/// What lies between `before` and the next `after`.
std::string between(const Origin& source, const std::string& dictionary, const std::string& before,
                    char after) {
  const std::size_t start = dictionary.find(before);
  const std::size_t end = start == std::string::npos ? start : dictionary.find(after, start + before.size());
  if (end == std::string::npos) source.fail("the header is damaged: " + excerpt(dictionary));
  return dictionary.substr(start + before.size(), end - start - before.size());
}

}  // namespace

NpyArray::NpyArray(ByteSource& source) : source_(source) {
  const std::string dictionary = readDictionary(source);
  const bool isRecord = dictionary.find("'descr':[") != std::string::npos;
  type_ = isRecord ? "|V (records)" : between(source, dictionary, "'descr':'", '\'');
  isByRows_ = dictionary.find("'fortran_order':False") != std::string::npos;
  const bool hasOrder = isByRows_ || dictionary.find("'fortran_order':True") != std::string::npos;
  if (!hasOrder || type_.size() < 2) source.fail("the header is damaged: " + excerpt(dictionary));
  std::istringstream sizes(between(source, dictionary, "'shape':(", ')'));
  for (std::string size; std::getline(sizes, size, ',');) {
    long long length = -1;
    if (!(std::istringstream(size) >> length) || length < 0)
      source.fail("the shape is damaged: " + excerpt(size));
    shape_.push_back(static_cast<double>(length));
  }
}

bool NpyArray::isNumericMatrix() const { return shape_.size() <= 2 && type_.find_first_of("fiubc", 1) == 1; }

void NpyArray::refusePickle() const {
  if (type_[1] == 'O')
    source_.fail("the array holds pickled Python objects; save a sparse matrix with scipy.sparse.save_npz");
}

NumberType NpyArray::numberType() const {
  const char kind = type_[1];
  const std::size_t bytes = type_.size() == 3 ? type_[2] - '0' : 0;
  const bool isBigEndian = type_[0] == '>';
  if (kind == 'f' && (bytes == 4 || bytes == 8)) return {NumberType::Kind::real, bytes, isBigEndian};
  if ((kind == 'i' || kind == 'u' || kind == 'b') && (bytes == 1 || bytes == 2 || bytes == 4 || bytes == 8))
    return {kind == 'i' ? NumberType::Kind::signedInteger : NumberType::Kind::unsignedInteger, bytes,
            isBigEndian};
  if (kind == 'c') source_.fail("complex values are not supported");
  refusePickle();
  source_.fail(text("the type ", excerpt(type_), " is not read; save the array as float64"));
}

std::vector<double> NpyArray::values(double memory) {
  const NumberType type = numberType();
  double count = 1;
  for (const double length : shape_) count = std::min(count * length, 1e30);
  source_.requireRoom(count, static_cast<double>(type.bytes));
  requireBytes(source_, "the array", count * sizeof(double), memory);
  std::vector<double> result = source_.numbers(static_cast<long long>(count), type, "the values");
  // Reaching the end also has the checksum of compressed data tested.
  if (char extra = 0; source_.readSome(&extra, 1) > 0)
    source_.fail("there are more data than the shape states");
  return result;
}

std::string NpyArray::word() {
  std::string letters(64, '\0');
  letters.resize(source_.readSome(letters.data(), letters.size()));
  letters.erase(std::remove(letters.begin(), letters.end(), '\0'), letters.end());
  return letters;
}

Entries NpyArray::entries(const Origin& file, const Request& request) {
  if (shape_.size() > 2) source_.fail(text("the array has ", shape_.size(), " axes, but a matrix has two"));
  const std::vector<double> data = values(request.memory);
  Entries result(file, request);
  result.state(rows(), columns(), static_cast<double>(data.size()), 0);
  result.addDense(data, isByRows_);
  return result;
}

Entries readNpy(InputFile& file, const Request& request) {
  requireNoVariable(file, request);
  return NpyArray(file).entries(file, request);
}

}  // namespace Pommel::IO
