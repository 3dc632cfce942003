#include "pommel/solver/field_errors.hpp"

#include <cmath>

namespace Pommel {
namespace {

/// Rounding in the other fields leaves a field of this share of x, in natural units, under four digits.
constexpr double zeroShare = 1e-11;

/// A multiplier is often zero by design, as for a constraint that holds anyway. One that is no larger than
/// its error, and under this share of x, is taken for that. A leading field may be far smaller and still
/// matter, as a flow under its own weight is.
constexpr double inactiveShare = 1e-6;
constexpr double noDigits = 0.1;

double share(double error, double size) {
  return error == 0 ? 0 : (std::isnan(error / size) ? HUGE_VAL : error / size);
}

}  // namespace

std::vector<FieldError> estimateFieldErrors(const System& system, const ConstVector& x,
                                            const ConstVector& boundary, const ConstVector& e,
                                            const ConstVector* r) {
  const BlockMatrix& k = *system.matrix();
  const Comm& comm = system.comm();
  const bool hasBoundary = onAnyRank(comm, length(boundary) > 0);
  std::vector<FieldError> errors;
  std::vector<double> sizes;
  double whole = 0;
  for (int f = 0; f < k.fieldCount(); ++f) {
    const Vector work = makeVector(k.field(f));
    const auto naturalSize = [&](const ConstVector& v) {
      divideEntries(work, k.part(v, f), k.part(system.units().columns, f));
      return norm(comm, work);
    };
    const double size = naturalSize(x);
    double absolute = naturalSize(e);
    // A triangular P misses what the earlier fields' errors do to this one, and a poor P misses more. The
    // scaled matrix has a norm near 1, so the residual that remains bounds the error from below.
    if (r != nullptr) {
      ConstVector rest = k.part(*r, f);
      for (int g = 0; g < f; ++g) {
        if (k.block(f, g).is_null()) continue;
        k.block(f, g)->multiplyAdd(-1, k.part(e, g), 1, rest, work);
        rest = work;
      }
      multiplyEntries(work, k.part(system.units().rows, f), rest);
      absolute = std::max(absolute, norm(comm, work));
    }
    // A boundary value that a moderate penalty suggests may be far from the true one, and cancel with x.
    if (hasBoundary) combine(work, 1, k.part(x, f), 1, k.part(boundary, f));
    const double userSize = norm(comm, hasBoundary ? work : k.part(x, f));
    errors.push_back(
        {std::max(share(absolute, size), share(norm(comm, k.part(e, f)), userSize)), absolute, false});
    sizes.push_back(size);
    whole = std::hypot(whole, size);
  }
  for (int f = 0; f < k.fieldCount(); ++f) {
    const double bound = std::max(sizes[f], errors[f].absolute);
    const bool inactive = f > 0 && errors[f].absolute > noDigits * sizes[f] && bound < inactiveShare * whole;
    errors[f].isZero = inactive || bound < zeroShare * whole;
  }
  return errors;
}

}  // namespace Pommel
