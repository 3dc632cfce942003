#pragma once

#include "pommel/base/array.hpp"
#include "pommel/parallel/layout.hpp"

namespace Pommel {

/// A rank's part of a distributed vector. Copies share their values.
using Vector = DeviceArray<double>;
using ConstVector = DeviceArray<const double>;

inline int length(const ConstVector& x) { return static_cast<int>(x.extent(0)); }
inline Vector makeVector(const Layout& layout) { return allocate<Vector>(layout.size()); }

Vector zeroVector(const Layout& layout);
/// Uniform on (−1, 1), fixed by the seed.
Vector randomVector(const Layout& layout, unsigned seed);
Vector cloned(const ConstVector& x);
Values copyToHost(const ConstVector& x);

/// The same values on the host; no copy is made where kernels run there.
HostArray<const double> onHost(const ConstVector& x);

void fill(const Vector& x, double value);
/// y = a·x
void assign(const Vector& y, double a, const ConstVector& x);
/// z = a·x + b·y. An operand with a zero factor is not read, so it may hold anything.
void combine(const Vector& z, double a, const ConstVector& x, double b, const ConstVector& y);
/// y = d ∘ x
void multiplyEntries(const Vector& y, const ConstVector& d, const ConstVector& x);

/// y = x/d, entry by entry
void divideEntries(const Vector& y, const ConstVector& x, const ConstVector& d);

double localDot(const ConstVector& x, const ConstVector& y);
double dot(const Comm& comm, const ConstVector& x, const ConstVector& y);
/// The 2-norm, free of overflow and underflow.
double norm(const Comm& comm, const ConstVector& x);

/// 1/x for each entry, and 0 for 0.
Values reciprocals(Values values);
Values times(double factor, Values values);

}  // namespace Pommel
