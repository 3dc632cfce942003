#pragma once

#include <Tpetra_Import_fwd.hpp>

#include "pommel/operators/thyra_vectors.hpp"
#include "pommel/sparse/block_matrix.hpp"

/// The door between Pommel's matrices and Tpetra's. Unknowns are matched by their position on a rank.
namespace Pommel {

/// Collective. Throws Error for a matrix that is null or not fill complete.
ThyraOperator asThyra(const RCP<const CrsMatrix>& a);
/// Collective. The result may borrow the arrays of `a`, and must not outlive or outlast them.
MatrixPtr viewOf(const CrsMatrix& a);
/// Collective. A copy of a Tpetra::BlockCrsMatrix, point by point; null for any other operator.
MatrixPtr copyOfBlockCrs(const TpetraOperator& a);
/// Collective. For each local id of the importer's target, its id in the layout of its source.
GlobalIds importedIds(const Tpetra::Import<LocalOrdinal, GlobalOrdinal, Node>& importer,
                      const Layout& domain);
/// Collective. A copy on the layouts' maps.
RCP<CrsMatrix> toTpetra(const Matrix& a);
RCP<MultiVector> toTpetra(const Layout& layout, const std::vector<Vector>& columns);
/// Collective. A copy as a Tpetra matrix, or as a blocked operator of them with no null block.
ThyraOperator toThyra(const BlockMatrix& k, bool blocked);

/// A square operator as a plain Tpetra operator on `map`, whose local size must be the operator's.
RCP<TpetraOperator> asTpetraOperator(const OperatorPtr& a, const RCP<const Map>& map);

}  // namespace Pommel
