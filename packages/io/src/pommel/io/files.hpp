#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pommel/base/types.hpp"
#include "pommel/io/block_files.hpp"

/// Distributed matrices and vectors from and to files. Every function is collective: rank 0 handles the file,
/// and any error reaches all ranks. Global id i is the file's row i + 1, so maps must run from 0 without
/// gaps.
namespace Pommel::IO {

/// A square matrix, spread by a graph partition. Its row, domain and range maps are one map, in which each
/// rank's ids ascend.
RCP<CrsMatrix> readSystem(const std::string& path, const Comm& comm);

struct BlockSystem {
  RCP<CrsMatrix> matrix;
  /// Empty for a single file.
  std::vector<GlobalOrdinal> blockSizes;
  /// Of files that hold one triangle, or seem cut short. On rank 0 only.
  std::vector<std::string> warnings;
};

/// The same, but a file that holds one triangle is completed if `mirror` is set, and is otherwise reported.
BlockSystem readCheckedSystem(const std::string& path, const Comm& comm, bool mirror);

/// The same, from one file for each nonzero block.
BlockSystem readBlockSystem(const std::vector<BlockFile>& files, const Comm& comm, bool mirror = false);

RCP<CrsMatrix> readMatrix(const std::string& path, const RCP<const Map>& rows, const RCP<const Map>& domain);

/// One vector for each column of the file. A file with a single row of the right length is one vector.
RCP<MultiVector> readVectors(const std::string& path, const RCP<const Map>& map);
/// The same, but of several variables that fit it takes the one named b or rhs.
RCP<MultiVector> readRightHandSides(const std::string& path, const RCP<const Map>& map);

/// The whole numbers that the file gives for this rank's rows.
std::vector<int> readLabels(const std::string& path, const RCP<const Map>& map);

/// In order of global id, with 17 digits; compressed if the path ends in ".gz".
void writeMatrix(const std::string& path, const CrsMatrix& matrix, const std::string& comment = "");
void writeVectors(const std::string& path, const MultiVector& vectors, const std::string& comment = "");

/// Writes rank 0's `content`.
void writeText(const std::string& path, const std::string& content, const Comm& comm);

/// Throws now if writing to `path` would be refused later. Leaves no trace.
void requireWritable(const std::string& path, const Comm& comm);

/// Runs `work`, which must not communicate, on rank 0.
void onRoot(const Comm& comm, const std::function<void()>& work);

}  // namespace Pommel::IO
