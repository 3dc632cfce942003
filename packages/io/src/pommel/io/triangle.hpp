#pragma once

#include <string>

#include "pommel/io/serial_matrix.hpp"

/// Symmetric matrices of which a file holds one triangle without saying so.
namespace Pommel::IO {

enum class Triangle { both, lower, upper, diagonal };

/// Where the nonzero entries lie.
Triangle triangleOf(const SerialMatrix& matrix);

/// The symmetric matrix of which the square `half` is one triangle.
SerialMatrix mirrored(const SerialMatrix& half);

/// Says that `path` holds only this triangle, and how to complete it. Empty for `both` and `diagonal`.
std::string triangleNotice(const std::string& path, Triangle triangle);

/// Completes a system's matrix if `mirror` is set. Otherwise one triangle with a zero on its diagonal is an
/// Error, since it is singular. Any other may be meant as it is, and gets the warning that is returned.
std::string settleTriangle(SerialMatrix& matrix, const std::string& path, bool mirror);

}  // namespace Pommel::IO
