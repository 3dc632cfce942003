#pragma once

#include "pommel/settings/settings.hpp"

/// A solver's parameters, given as text.
namespace Pommel::Plain {

/// Sets the key at the end of a path such as "sublist/key". A null `value` removes it.
void setByPath(ParameterList& list, const std::string& path, const char* value);

/// The keys of a solver's flat list. Throws Error for an unknown key or a bad value.
Settings checkedKeys(ParameterList list);

}  // namespace Pommel::Plain
