#pragma once

#include <array>
#include <cstdint>
#include <cstring>

#include "pommel/kernels/device_rows.hpp"

/// On a regular grid most rows of a matrix are copies of a few, shifted. Stored once, those stay in cache,
/// and a product reads little more than its vectors. Nothing is rounded.
namespace Pommel {

/// Finds equal rows among those seen so far, by a small cache that forgets on collision.
class StencilFinder {
 public:
  /// The number of an earlier stencil for which `equals(number)` holds, or −1 after noting `next` in its
  /// place. `hash()` is called only if neither of the last two rows' stencils fits.
  template <class Equals, class Hash>
  int find(int next, const Equals& equals, const Hash& hash) {
    ++rows_;
    for (int& recent : recent_) {
      if (recent < 0 || !equals(recent)) continue;
      std::swap(recent, recent_[0]);
      return recent_[0];
    }
    int& slot = slots_[(hash() * 0x9E3779B97F4A7C15ULL) >> (64 - bits)];
    const bool known = slot >= 0 && equals(slot);
    if (!known) slot = next;
    misses_ += known ? 0 : 1;
    recent_ = {slot, recent_[0]};
    return known ? slot : -1;
  }

  /// False once so few rows have repeated that the search is not worth its time.
  bool promising() const { return misses_ < 4096 + rows_ / 3; }

  static std::uint64_t mix(std::uint64_t hash, int offset, double value) {
    std::uint64_t valueBits = 0;
    std::memcpy(&valueBits, &value, sizeof value);
    return (hash << 7 | hash >> 57) + (valueBits ^ valueBits >> 29) +
           static_cast<std::uint64_t>(offset) * 0x632BE59BD9B4E019ULL;
  }

 private:
  static constexpr int bits = 15;
  std::vector<int> slots_ = std::vector<int>(std::size_t{1} << bits, -1);
  std::array<int, 2> recent_{-1, -1};
  int rows_ = 0;
  int misses_ = 0;
};

/// Neighbouring rows that a product treats in one way.
struct Segment {
  enum Kind {
    Plain,
    /// Plain rows, taken in the order of their lengths, so that the processor can predict where each ends.
    Sorted,
    /// They have ghost columns, and are read from the plain rows.
    Boundary,
    Stencils,
    /// One stencil at consecutive places, which vector instructions take several rows at a time.
    Run
  };
  Kind kind;
  int begin;
  int end;
};

/// How a product goes through the rows of a matrix. Where stencils are used, row i is row `stencil[i]` of
/// `table` with `base[i]` added to its columns.
struct ProductPlan {
  DeviceArray<Segment> segments;
  DeviceRows<double> table;
  DeviceArray<int> stencil;
  DeviceArray<int> base;
  /// For sorted segments: the rows, counted from the start of the segment.
  DeviceArray<std::uint16_t> order;
};

/// `readsGhosts` is empty, or has a flag for each row. Stencils are used if asked for and enough rows repeat.
ProductPlan planProduct(const Rows& rows, const HostArray<char>& readsGhosts, bool seekStencils);

}  // namespace Pommel
