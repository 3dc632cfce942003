#pragma once

#include "pommel/structure/positive_form.hpp"

namespace Pommel {

/// Collective. A factor t for each row of `whole`, the form's matrix in one piece, with |tᵢ·kᵢⱼ| = |tⱼ·kⱼᵢ|
/// along a spanning tree of its strongest links. That undoes any scaling of a symmetric matrix's rows and
/// columns.
Values symmetrisingRowFactors(const PositiveForm& form, const MatrixPtr& whole);

}  // namespace Pommel
