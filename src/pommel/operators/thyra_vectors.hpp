#pragma once

#include "pommel/operators/operator.hpp"
#include "pommel/parallel/halo.hpp"

/// Thyra's spaces and vectors in Pommel's numbering. Unknowns are matched by their position on a rank; the
/// blocks of a product vector count one after the other.
namespace Pommel {

using ThyraVectors = Thyra::MultiVectorBase<double>;

ThyraSpace spaceOf(const RCP<const Map>& map);
/// The map of a Tpetra space; null for any other.
RCP<const Map> mapOf(const ThyraSpace& space);
/// Collective.
Layout layoutOf(const ThyraSpace& space);
/// Collective. Whether both are Tpetra spaces of one size, whose ranks hold as many ids but not the same.
bool numberedDifferently(const ThyraSpace& first, const ThyraSpace& second);
/// The global id of each local unknown of a Tpetra space.
GlobalIds globalIdsOf(const ThyraSpace& space);

/// Shares the values. Writing through the result is for callers who may write to `x`.
RCP<ThyraVectors> asThyra(const RCP<const MultiVector>& x);
/// With arbitrary values.
RCP<ThyraVectors> makeThyraVectors(const ThyraSpace& space, int count);

int columnCount(const ThyraVectors& x);
/// Collective. Throws Error unless the vectors of `space` lie on the ranks as `layout` says.
void requireLayout(const ThyraSpace& space, const Layout& layout);
/// Collective. values = column j of x
void readColumn(const ThyraVectors& x, int j, const Layout& layout, const Vector& values);
/// Collective. column j of y = alpha·values + beta·(column j of y)
void writeColumn(ThyraVectors& y, int j, const Layout& layout, double alpha, const ConstVector& values,
                 double beta);
/// The same two without communication, for every iteration. Each rank checks only its own size.
void readOwnRows(const ThyraVectors& x, int j, const Layout& layout, const Vector& values);
void writeOwnRows(ThyraVectors& y, int j, const Layout& layout, double alpha, const ConstVector& values,
                  double beta);

}  // namespace Pommel
