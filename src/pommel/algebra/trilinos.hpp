#pragma once

#include "pommel/algebra/block_matrix.hpp"

/// The door between Pommel's numbering and Tpetra's and Thyra's objects. Unknowns are matched by their
/// position on a rank; the blocks of a product vector count one after the other.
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

/// Collective. Throws Error for a matrix that is null or not fill complete.
ThyraOperator asThyra(const RCP<const CrsMatrix>& a);
/// Shares the values. Writing through the result is for callers who may write to `x`.
RCP<ThyraVectors> asThyra(const RCP<const MultiVector>& x);
/// With arbitrary values.
RCP<ThyraVectors> makeThyraVectors(const ThyraSpace& space, int count);

int columnCount(const ThyraVectors& x);
/// values = column j of x
void readColumn(const ThyraVectors& x, int j, const Layout& layout, const Vector& values);
/// column j of y = alpha·values + beta·(column j of y)
void writeColumn(ThyraVectors& y, int j, const Layout& layout, double alpha, const ConstVector& values,
                 double beta);

/// Collective. The result may borrow the arrays of `a`, and must not outlive or outlast them.
MatrixPtr viewOf(const CrsMatrix& a);
/// Collective. A copy on the layouts' maps.
RCP<CrsMatrix> toTpetra(const Matrix& a);
/// Collective. A copy as a Tpetra matrix, or as a blocked operator of them with no null block.
ThyraOperator toThyra(const BlockMatrix& k, bool blocked);

/// A square operator as a plain Tpetra operator on `map`, whose local size must be the operator's.
RCP<TpetraOperator> asTpetraOperator(const OperatorPtr& a, const RCP<const Map>& map);

}  // namespace Pommel
