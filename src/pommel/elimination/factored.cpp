#include "pommel/elimination/saddle_inverse.hpp"

namespace Pommel {

OperatorPtr factoredInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                            bool pivoting) {
  if (!context.labelFor(-1).empty()) return context.invert(role, m, -1);
  return context.invertWith(ParameterList().set("Type", "Pommel Direct").set("Pivoting", pivoting), role, m);
}

}  // namespace Pommel
