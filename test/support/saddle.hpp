#pragma once

#include "support/teko.hpp"

namespace Pommel::Test {

enum class Pattern { Pair, Arrow, Chain, General };

struct Traits {
  /// A has a skew part.
  bool convection = false;
  /// A block above the diagonal is not minus the transpose of its mirror image.
  bool unequalCouplings = false;
  /// The diagonal blocks that are usually zero are small and positive definite.
  bool stabilised = false;
};

/// How a blocked operator holds a zero block.
enum class ZeroBlock { Absent, ZeroOperator, EmptyMatrix, StoredZeros };

/// A seeded random saddle point system in positive form.
struct Saddle {
  Saddle(Pattern pattern, unsigned seed, const Traits& traits = {});

  int fieldCount() const { return static_cast<int>(sizes.size()); }
  int size() const { return offset(fieldCount()); }
  int offset(int field) const;
  Dense block(int i, int j) const { return k.part(offset(i), offset(j), sizes[i], sizes[j]); }
  void setBlock(int i, int j, const Dense& values) { k.place(offset(i), offset(j), values); }
  /// The diagonal matrix with one value for each field.
  Dense perField(const std::vector<double>& values) const;
  /// The value of the key "Block Sizes".
  std::string blockSizes() const;

  FieldDistributions evenFields() const;
  /// `matrix`, of this system's sizes, in blocks.
  LinearOp blocked(const Dense& matrix, const FieldDistributions& fields,
                   ZeroBlock zero = ZeroBlock::Absent) const;

  std::vector<int> sizes;
  Dense k;
};

}  // namespace Pommel::Test
