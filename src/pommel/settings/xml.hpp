#pragma once

#include "pommel/base/types.hpp"
#include "pommel/settings/settings.hpp"

namespace Pommel {

/// Collective. Rank 0 reads a Teuchos XML file. Throws Error if it is missing or malformed.
ParameterList readXml(const std::string& path, const Comm& comm);

/// Teuchos XML, with numbers to full precision.
std::string toXml(const ParameterList& list);

}  // namespace Pommel
