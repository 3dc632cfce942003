#pragma once

#include <limits>
#include <vector>

#include "pommel/io/origin.hpp"
#include "pommel/io/request.hpp"
#include "pommel/io/serial_matrix.hpp"

namespace Pommel::IO {

constexpr int largestSize = std::numeric_limits<int>::max();

enum class Symmetry { general, symmetric, skew };

/// Collects what the reader of any format finds, and makes the checks that all share: of sizes, memory,
/// indices and values. Faults are reported at the present place of `origin`, which must outlive it.
class Entries {
 public:
  Entries(const Origin& origin, const Request& request)
      : origin_(&origin),
        numbers_(request.numbers),
        memory_(request.memory),
        solveShare_(request.use == Request::Use::system ? 1.0 / request.ranks : 0) {}

  /// For a format that states its size. Makes room for `count` entries, each of `leastBytes` in the file.
  void state(double rows, double columns, double count, double leastBytes,
             Symmetry symmetry = Symmetry::general);
  /// An entry within the stated size, whose indices count from `base`. Symmetry adds its mirror image.
  void add(double row, double column, double value, int base = 0);
  /// Every value of the stated size.
  void addDense(const std::vector<double>& values, bool isByRows);
  /// Compressed rows or columns: those of line i lie from starts[i] to starts[i + 1], counted from `base`.
  void addCompressed(const std::vector<double>& starts, const std::vector<double>& indices,
                     const std::vector<double>& values, bool isByRows, int base = 0);

  /// For a format that states no size: the matrix grows to hold the entry.
  void grow(const Triplet& entry);
  /// Takes `count` from every index, after the last `grow`.
  void shiftDown(int count);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  const std::vector<Triplet>& triplets() const { return triplets_; }

  SerialMatrix matrix() const;
  SerialArray array() const;

 private:
  void mirror(const Triplet& entry);
  void requireMemory(double entries) const;
  void requireFiniteSums(const std::vector<double>& values) const;

  const Origin* origin_;
  Numbers numbers_;
  double memory_;
  /// This rank's share of the solve that will follow.
  double solveShare_;
  int rows_ = 0;
  int columns_ = 0;
  bool sizeIsStated_ = false;
  Symmetry symmetry_ = Symmetry::general;
  std::vector<Triplet> triplets_;
  /// The first entry off the diagonal of a symmetric file decides which triangle it stores.
  struct OffDiagonal {
    bool isLower;
    std::string place;
  };
  std::optional<OffDiagonal> firstOffDiagonal_;
};

[[noreturn]] void refuseIndex(const Origin& origin, const char* kind, double number, int base, int size);

/// `number` as an index from 0. Fails unless it is one of `size` whole numbers from `base`.
inline int checkedIndex(const Origin& origin, const char* kind, double number, int base, int size) {
  const double offset = number - base;
  if (offset >= 0 && offset < size && static_cast<int>(offset) == offset) return static_cast<int>(offset);
  refuseIndex(origin, kind, number, base, size);
}

/// Fails unless `starts` divide `count` entries among `lines` rows or columns.
void requireStarts(const Origin& origin, const std::vector<double>& starts, std::size_t lines,
                   std::size_t count, int base);

/// Fails unless `bytes` fit into `memory`. `what` needs them.
void requireBytes(const Origin& origin, const std::string& what, double bytes, double memory);

}  // namespace Pommel::IO
