#pragma once

#include <optional>

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// Collective. For an A that holds a differential operator beside a mass matrix, with no link between them: 0
/// for the rows of the first and 1 for those of the second. Displacement and flux in poroelasticity are such
/// a pair, and so are linear elements and their bubbles. `fixed` flags the Dirichlet rows, which count as
/// mass.
std::optional<Buffer<int>> findMassLikePart(const Matrix& a, const Buffer<char>& fixed);

/// Collective. For a flow that carries a field such as a temperature: 1 for that field's rows, and 0 for the
/// others. They are known by having no entry in `gradient`, the block beside A.
std::optional<Buffer<int>> findCarriedPart(const Matrix& gradient, const Buffer<char>& fixed);

}  // namespace Pommel
