#include "pommel/io/formats/petsc_scalars.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <set>

namespace Pommel::IO {
namespace {

constexpr NumberType petscDouble{NumberType::Kind::real, 8, true};

/// Whether doubles are really pairs of floats, a real part and an imaginary one.
class ComplexSigns {
 public:
  void add(double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    const auto upper = static_cast<std::uint32_t>(bits >> 32U);
    const auto lower = static_cast<std::uint32_t>(bits);
    if (value == 0 || isReal_) return;
    if (lower != 0) {
      // A double's lower half is noise, whose exponent is near the upper half's once in five times.
      constexpr int nearby = 24;
      const auto exponent = [](std::uint32_t word) { return static_cast<int>(word >> 23U & 0xFFU); };
      isReal_ = exponent(upper) != 0 && std::abs(exponent(lower) - exponent(upper)) > nearby;
      hasImaginaryOnly_ |= exponent(upper) == 0;
      hasImaginary_ = true;
      if (imaginaries_.size() < enoughImaginaries) imaginaries_.insert(lower << 1U);
      return;
    }
    const double size = std::abs(value);
    least_ = std::min(least_, size);
    greatest_ = std::max(greatest_, size);
    fillsUpperHalf_ |= (upper & 3U) != 0 && (size != std::trunc(size) || size > 0x1p31);
    arePowersOfTwo_ &= (upper & 0x7FFFFFU) == 0;
  }

  bool areClear() const {
    if (isReal_) return false;
    // Floats that were widened to doubles have at most three different lower halves.
    if (hasImaginary_) return hasImaginaryOnly_ || imaginaries_.size() == enoughImaginaries;
    // With no imaginary parts, values use 21 binary digits and never more, or each factor 2 between two of
    // them becomes 256.
    return fillsUpperHalf_ || greatest_ > 0x1p32 * least_ || (arePowersOfTwo_ && greatest_ > least_);
  }

 private:
  static constexpr std::size_t enoughImaginaries = 4;
  bool isReal_ = false;
  bool hasImaginary_ = false;
  bool hasImaginaryOnly_ = false;
  std::set<std::uint32_t> imaginaries_;
  bool fillsUpperHalf_ = false;
  bool arePowersOfTwo_ = true;
  double least_ = HUGE_VAL;
  double greatest_ = 0;
};

/// Appends up to `count` bytes. Memory grows with the bytes that are there.
void appendBytes(ByteSource& file, std::string& data, std::size_t count) {
  constexpr std::size_t batch = 1U << 20U;
  for (std::size_t got = batch; count > 0 && got > 0; count -= got) {
    const std::size_t start = data.size();
    data.resize(start + std::min(count, batch));
    got = file.readSome(&data[start], data.size() - start);
    data.resize(start + got);
  }
}

}  // namespace

std::vector<double> readPetscScalars(ByteSource& file, long long count) {
  const std::string remedy = "; Pommel reads what a PETSc with real numbers in double precision writes";
  const std::size_t half = 4 * static_cast<std::size_t>(count);
  std::string data;
  appendBytes(file, data, 2 * half);
  if (count > 0 && data.size() == half)
    file.fail("the values are in single precision, unless the file is truncated in their very middle" +
              remedy);
  // The next object starts with its class, in 4 or 8 bytes.
  for (const std::size_t zeros : {1, 5}) {
    const std::string start = std::string(zeros, '\0') + "\x12\x7B";
    if (data.size() >= half + start.size() && data.compare(half, start.size(), start) == 0)
      file.fail("the values are in single precision" + remedy);
  }
  if (data.size() < 2 * half) file.fail("the file is truncated: it ends in the values");
  std::vector<double> values(count);
  ComplexSigns signs;
  for (std::size_t k = 0; k < values.size(); ++k) signs.add(values[k] = petscDouble.decode(&data[8 * k]));
  if (signs.areClear()) file.fail("the values look like complex numbers in single precision" + remedy);
  return values;
}

}  // namespace Pommel::IO
