// Names that release 0.1 offered through pommel.hpp alone, and that the API no longer needs.

#include "pommel/pommel.hpp"

namespace Offered {
using Pommel::availableMemory;
using Pommel::collectively;
using Pommel::dot;
using Pommel::iterate;
using Pommel::Iteration;
using Pommel::Keys;
using Pommel::KrylovOptions;
using Pommel::krylovOptions;
using Pommel::Layout;
using Pommel::make;
using Pommel::Operator;
using Pommel::Orthogonaliser;
using Pommel::peakMemory;
using Pommel::readXml;
using Pommel::requireSameOnAllRanks;
using Pommel::Settings;
using Pommel::stratimikosParameters;
using Pommel::sumAll;
using Pommel::throwIfAny;
using Pommel::toXml;
using Pommel::Vector;
using Pommel::Workspace;
using Pommel::arena::trim;
}  // namespace Offered
