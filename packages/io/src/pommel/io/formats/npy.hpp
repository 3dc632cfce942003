#pragma once

#include <string>
#include <vector>

#include "pommel/io/byte_source.hpp"
#include "pommel/io/entries.hpp"

namespace Pommel::IO {

/// One array in NumPy's format, which is a .npy file or a member of a .npz file.
class NpyArray {
 public:
  /// Reads the header alone.
  explicit NpyArray(ByteSource& source);

  const std::vector<double>& shape() const { return shape_; }
  double rows() const { return shape_.empty() ? 1 : shape_[0]; }
  double columns() const { return shape_.size() < 2 ? 1 : shape_[1]; }
  bool isByRows() const { return isByRows_; }
  /// Whether it has at most two axes and holds numbers, complex ones included.
  bool isNumericMatrix() const;
  /// Fails if it holds Python objects.
  void refusePickle() const;

  /// Each of these reads the data, so call only one. The values come in the order of the file.
  std::vector<double> values(double memory);
  /// The letters of a short string.
  std::string word();
  /// As a dense matrix. Later faults are reported at `file`.
  Entries entries(const Origin& file, const Request& request);

 private:
  NumberType numberType() const;

  ByteSource& source_;
  std::string type_;
  std::vector<double> shape_;
  bool isByRows_ = true;
};

}  // namespace Pommel::IO
