#pragma once

#include <Teko_ConfigDefs.hpp>
#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Operator_fwd.hpp>
#include <type_traits>

namespace Pommel {

using Scalar = Teko::ST;
using LocalOrdinal = Teko::LO;
using GlobalOrdinal = Teko::GO;
using Node = Teko::NT;
/// A global number of entries, which can overflow where ids are `int`.
using Count = long long;
static_assert(std::is_same_v<Scalar, double>, "Pommel solves real systems in double precision");

using Teuchos::RCP;
using Comm = RCP<const Teuchos::Comm<int>>;
using Map = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;
using CrsMatrix = Tpetra::CrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using MultiVector = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using TpetraOperator = Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

}  // namespace Pommel
