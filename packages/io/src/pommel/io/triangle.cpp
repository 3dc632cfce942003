#include "pommel/io/triangle.hpp"

#include "pommel/base/error.hpp"

namespace Pommel::IO {
namespace {

struct NonzeroCounts {
  std::size_t below = 0;
  std::size_t on = 0;
  std::size_t above = 0;
};

NonzeroCounts countAroundDiagonal(const SerialMatrix& matrix) {
  NonzeroCounts counts;
  for (int row = 0; row < matrix.rowCount; ++row) {
    for (std::size_t k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k) {
      const int column = matrix.columns[k];
      if (matrix.values[k] != 0) ++(column < row ? counts.below : column > row ? counts.above : counts.on);
    }
  }
  return counts;
}

}  // namespace

Triangle triangleOf(const SerialMatrix& matrix) {
  const NonzeroCounts counts = countAroundDiagonal(matrix);
  if (counts.below > 0) return counts.above > 0 ? Triangle::both : Triangle::lower;
  return counts.above > 0 ? Triangle::upper : Triangle::diagonal;
}

SerialMatrix mirrored(const SerialMatrix& half) {
  std::vector<Triplet> triplets;
  triplets.reserve(2 * half.values.size());
  for (int row = 0; row < half.rowCount; ++row) {
    for (std::size_t k = half.offsets[row]; k < half.offsets[row + 1]; ++k) {
      triplets.push_back({row, half.columns[k], half.values[k]});
      if (half.columns[k] != row) triplets.push_back({half.columns[k], row, half.values[k]});
    }
  }
  return compress(half.rowCount, half.rowCount, triplets);
}

std::string triangleNotice(const std::string& path, Triangle triangle) {
  if (triangle == Triangle::both || triangle == Triangle::diagonal) return "";
  return text(path, " holds only the ", triangle == Triangle::lower ? "lower" : "upper",
              " triangle, but is not marked as symmetric. If it is half of a symmetric matrix, add --mirror");
}

std::string settleTriangle(SerialMatrix& matrix, const std::string& path, bool mirror) {
  const Triangle triangle = triangleOf(matrix);
  if (mirror) {
    if (triangle == Triangle::both) throw Error(path + " gives both triangles already; leave out --mirror");
    matrix = mirrored(matrix);
    return "";
  }
  std::string notice = triangleNotice(path, triangle);
  if (!notice.empty() && countAroundDiagonal(matrix).on < static_cast<std::size_t>(matrix.rowCount))
    throw Error(notice + ". As it stands, the matrix is singular");
  return notice;
}

}  // namespace Pommel::IO
