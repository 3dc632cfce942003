#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pommel/base/types.hpp"

namespace Pommel::Benchmark {

/// A system in binary files, one set for each rank, from which every contestant starts.
///
/// Unknowns are numbered rank after rank, and on a rank field after field; a flat system has one field.
/// NAME.RANK holds a plain array. A matrix is four arrays: NAME.starts, NAME.columns (global, ascending),
/// NAME.values, and NAME.width with the local size of its domain. Integers have 32 bits. Every member is
/// collective.
class Dump {
 public:
  Dump(std::string folder, Comm comm) : folder_(std::move(folder)), comm_(std::move(comm)) {}

  const Comm& comm() const { return comm_; }

  template <class T>
  void write(const std::string& name, const std::vector<T>& items) const;
  template <class T>
  std::vector<T> read(const std::string& name) const;

  void writeMatrix(const std::string& name, const CrsMatrix& matrix) const;
  /// `values` names another array to take the values from.
  RCP<CrsMatrix> readMatrix(const std::string& name, const std::string& values = "") const;
  RCP<MultiVector> readVectors(const std::string& name, const RCP<const Map>& map, int columns = 1) const;

  /// The field of each of this rank's unknowns.
  std::vector<int> labels() const;

 private:
  std::string path(const std::string& name) const;

  std::string folder_;
  Comm comm_;
};

}  // namespace Pommel::Benchmark
