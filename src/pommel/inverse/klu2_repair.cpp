#include "pommel/inverse/klu2_repair.hpp"

#include <Trilinos_version.h>

#if TRILINOS_MAJOR_MINOR_VERSION < 130400 && !defined(__clang_analyzer__)
#include <Amesos2_KLU2_decl.hpp>
#include <Amesos2_KLU2_def.hpp>

#include "pommel/base/types.hpp"

template class Amesos2::KLU2<Pommel::CrsMatrix, Pommel::MultiVector>;
#endif

namespace Pommel {

void linkRepairedKlu2() {}

}  // namespace Pommel
