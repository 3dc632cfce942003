#pragma once

#include "pommel/kernels/rows.hpp"
#include "pommel/multigrid/sweep_order.hpp"

namespace Pommel {

/// A row of A over its pivot E. The entries are in single precision, and the diagonal makes the row sum
/// exact.
struct ScaledRow {
  /// Each side has room for this many more entries.
  static constexpr int padding = 7;

  struct Centre {
    /// The entries next to the diagonal are kept apart, so that a sweep has the last result in a register.
    float previous;
    float next;
    double diagonal;
    double inversePivot;
  };
  /// The other entries that a sweep meets before the row, or after it. Columns count from the row.
  struct Side {
    void push(int offset, float value) {
      offsets[size] = offset;
      values[size++] = value;
    }
    int* offsets;
    float* values;
    int size = 0;
  };

  int index;
  Centre centre;
  Side lower;
  Side upper;
};

/// With everything scaled by E⁻¹, a forward pass leaves work = x + U·x_old, and the backward pass solves
/// x = work − U·x. So U·x = work − x is known afterwards, and the residual, which goes to `work`, reads L
/// alone. The first forward pass starts from x = 0, and sets rhs = E⁻¹·b.
enum class Pass { FirstForward, Forward, Backward, Residual };

/// Calls `body` with the pass as a constant.
template <class Body>
void withPass(Pass pass, const Body& body) {
  if (pass == Pass::FirstForward) return body(std::integral_constant<Pass, Pass::FirstForward>());
  if (pass == Pass::Forward) return body(std::integral_constant<Pass, Pass::Forward>());
  if (pass == Pass::Backward) return body(std::integral_constant<Pass, Pass::Backward>());
  body(std::integral_constant<Pass, Pass::Residual>());
}

/// Each holds `lanes` interleaved values for each row. Only b and x may be the same.
struct SweepVectors {
  int lanes;
  const double* b;
  double* rhs;
  double* work;
  double* x;
};

/// The triangles L and U of one piece of the rows, stored for sweeping.
class Triangles {
 public:
  virtual ~Triangles() = default;
  /// Takes the next row. False if this form has turned out not to suit the matrix.
  virtual bool add(const ScaledRow& row) = 0;
  /// After the last row.
  virtual void finish() = 0;
  virtual void run(Pass pass, const SweepVectors& vectors) const = 0;
};

/// For a regular grid: equal rows are stored once. On the host.
std::unique_ptr<Triangles> stencilTriangles(const Rows& rows, const Piece& piece);
/// For any rows. On the host.
std::unique_ptr<Triangles> streamedTriangles(const Rows& rows, const Piece& piece);
/// For any rows in a coloured order, with no `previous` or `next`.
std::unique_ptr<Triangles> colouredTriangles(const Rows& rows, const SweepOrder& order);

}  // namespace Pommel
