#include "pommel/io/entries.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace Pommel::IO {
namespace {

/// An entry is held as a triplet and in compressed rows at once. A row also has ids, offsets and vectors.
constexpr double bytesPerEntry = sizeof(Triplet) + sizeof(int) + sizeof(double);
constexpr double bytesPerRow = 64;
/// No solve needs less: two copies of the matrix, and forty vectors.
constexpr double solveBytesPerEntry = 24;
constexpr double solveBytesPerRow = 320;

std::string inFull(double number) { return text(std::setprecision(16), number); }

bool isSize(double number) { return number >= 0 && number <= largestSize && number == std::trunc(number); }

}  // namespace

void refuseIndex(const Origin& origin, const char* kind, double number, int base, int size) {
  const std::string index = text(kind, " index ", inFull(number));
  if (number != std::trunc(number)) origin.fail(index + " is not a whole number");
  origin.fail(
      text(index, " is out of range: ",
           number < base ? text("indices start at ", base) : text("the last is ", size - 1LL + base)));
}

void requireBytes(const Origin& origin, const std::string& what, double bytes, double memory) {
  if (bytes <= memory) return;
  origin.fail(
      text(what, " needs ", describeBytes(bytes), " of memory, and there is ", describeBytes(memory)));
}

void Entries::state(double rows, double columns, double count, double leastBytes, Symmetry symmetry) {
  const std::string size = text(inFull(rows), " x ", inFull(columns));
  if (!isSize(rows) || !isSize(columns))
    origin_->fail(text("the size is ", size, ", but each must lie between 0 and ", largestSize));
  if (symmetry != Symmetry::general && rows != columns)
    origin_->fail("a symmetric matrix must be square, not " + size);
  if (!(count >= 0)) origin_->fail("the number of entries is negative");
  rows_ = static_cast<int>(rows);
  columns_ = static_cast<int>(columns);
  sizeIsStated_ = true;
  symmetry_ = symmetry;
  origin_->requireRoom(count, leastBytes);
  const double stored = count * (symmetry == Symmetry::general ? 1 : 2);
  requireMemory(stored);
  reserveLarge(triplets_, static_cast<std::size_t>(stored));
}

void Entries::add(double row, double column, double value, int base) {
  const int i = checkedIndex(*origin_, "row", row, base, rows_);
  const int j = checkedIndex(*origin_, "column", column, base, columns_);
  if (!std::isfinite(value)) {
    origin_->fail(text("the entry (", inFull(row), ',', inFull(column), "), counted from ", base,
                       ", is not a finite number"));
  }
  triplets_.emplace_back() = {i, j, value};
  if (symmetry_ != Symmetry::general) mirror({i, j, value});
}

void Entries::mirror(const Triplet& entry) {
  const bool isSkew = symmetry_ == Symmetry::skew;
  if (entry.row == entry.column) {
    if (isSkew && entry.value != 0) origin_->fail("a skew-symmetric matrix has a nonzero diagonal entry");
    return;
  }
  if (!firstOffDiagonal_) {
    firstOffDiagonal_ = {entry.row > entry.column, origin_->place()};
  } else if (firstOffDiagonal_->isLower != (entry.row > entry.column)) {
    const std::string& place = firstOffDiagonal_->place;
    origin_->fail(text("the file is marked as symmetric but holds both triangles, here and on line ",
                       place.substr(place.rfind(':') + 1), "; mark it as general, or keep one triangle"));
  }
  triplets_.push_back({entry.column, entry.row, isSkew ? -entry.value : entry.value});
}

void Entries::addDense(const std::vector<double>& values, bool isByRows) {
  const auto length = static_cast<std::size_t>(isByRows ? columns_ : rows_);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::size_t line = k / length;
    const auto major = static_cast<double>(line);
    const auto minor = static_cast<double>(k % length);
    if (values[k] != 0) add(isByRows ? major : minor, isByRows ? minor : major, values[k]);
  }
}

void Entries::addCompressed(const std::vector<double>& starts, const std::vector<double>& indices,
                            const std::vector<double>& values, bool isByRows, int base) {
  requireStarts(*origin_, starts, isByRows ? rows_ : columns_, std::min(indices.size(), values.size()), base);
  for (std::size_t line = 0; line + 1 < starts.size(); ++line) {
    const double major = static_cast<double>(line) + base;
    const auto end = static_cast<std::size_t>(starts[line + 1] - base);
    for (auto k = static_cast<std::size_t>(starts[line] - base); k < end; ++k)
      add(isByRows ? major : indices[k], isByRows ? indices[k] : major, values[k], base);
  }
}

void requireStarts(const Origin& origin, const std::vector<double>& starts, std::size_t lines,
                   std::size_t count, int base) {
  if (starts.size() != lines + 1)
    origin.fail(text("there are ", starts.size(), " row or column pointers, but the size needs ", lines + 1));
  const auto isWhole = [](double start) { return start == std::trunc(start); };
  if (std::all_of(starts.begin(), starts.end(), isWhole) && std::is_sorted(starts.begin(), starts.end()) &&
      starts.front() == base && starts.back() - base == static_cast<double>(count))
    return;
  origin.fail(text("the row or column pointers do not ascend from ", base, " to ", count + base, ", as ",
                   count, " entries need"));
}

void Entries::grow(const Triplet& entry) {
  rows_ = std::max(rows_, entry.row + 1);
  columns_ = std::max(columns_, entry.column + 1);
  requireMemory(static_cast<double>(triplets_.size()) + 1);
  triplets_.push_back(entry);
}

void Entries::shiftDown(int count) {
  rows_ -= count;
  columns_ -= count;
  for (Triplet& entry : triplets_) entry = {entry.row - count, entry.column - count, entry.value};
}

SerialMatrix Entries::matrix() const {
  SerialMatrix result = compress(rows_, columns_, triplets_);
  result.sizeIsStated = sizeIsStated_;
  requireFiniteSums(result.values);
  return result;
}

SerialArray Entries::array() const {
  const auto rows = static_cast<std::size_t>(rows_);
  const double count = static_cast<double>(rows_) * columns_;
  requireBytes(*origin_, text("an array of ", rows_, " x ", columns_), count * sizeof(double), memory_);
  SerialArray result{rows_, columns_, std::vector<double>(rows * columns_)};
  for (const Triplet& entry : triplets_) result.values[entry.column * rows + entry.row] += entry.value;
  requireFiniteSums(result.values);
  for (const double value : result.values) {
    if (numbers_ == Numbers::whole && !isSize(std::abs(value)))
      origin_->fail(text(inFull(value), " is not a whole number of at most ", largestSize));
  }
  return result;
}

void Entries::requireMemory(double entries) const {
  const double size = std::max(rows_, columns_);
  const double toRead = entries * bytesPerEntry + size * bytesPerRow;
  const double toSolve = solveShare_ * (entries * solveBytesPerEntry + size * solveBytesPerRow);
  if (std::max(toRead, toSolve) <= memory_) return;
  requireBytes(*origin_,
               text(toSolve > toRead ? "solving with " : "", "a matrix of ", rows_, " x ", columns_, " with ",
                    inFull(entries), entries == 1 ? " entry" : " entries"),
               std::max(toRead, toSolve), memory_);
}

void Entries::requireFiniteSums(const std::vector<double>& values) const {
  if (std::all_of(values.begin(), values.end(), [](double sum) { return std::isfinite(sum); })) return;
  origin_->fail("the sum of duplicate entries is not a finite number in double precision");
}

}  // namespace Pommel::IO
