#pragma once

#include "pommel/operators/operator.hpp"

namespace Pommel {

/// The reordering of a rank's unknowns that sorts them by field, and keeps their order within each.
class Permutation {
 public:
  Permutation() = default;
  /// `order` lists the labels as their fields shall follow each other.
  Permutation(const Buffer<int>& labels, const std::vector<int>& order);

  /// `signs`, if given, multiply the sorted entries.
  void gather(const ConstVector& original, const Vector& sorted, const signed char* signs = nullptr) const;
  void scatter(const ConstVector& sorted, const Vector& original) const;
  /// An operator on sorted vectors as one on the original ones.
  OperatorPtr around(const OperatorPtr& a) const;

 private:
  /// The original position of each sorted unknown; empty if nothing moves.
  DeviceArray<int> positions_;
};

}  // namespace Pommel
