#include "pommel/schur/convection_diffusion.hpp"

#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"

namespace Pommel {

OperatorPtr convectionDiffusionInverse(Context& context, const SchurProblem& problem) {
  const auto supplied = [&](const std::string& name) {
    MatrixPtr matrix = context.requests().matrix(name, problem.layout, problem.layout);
    if (matrix.is_null()) throw Error(text(R"(the Schur strategy "PCD" needs the ")", name, "\""));
    return matrix;
  };
  const auto inverse = [&](const std::string& name) {
    return context.invert(text(problem.role, " ", name), supplied(name), problem.field);
  };
  const OperatorPtr convectionDiffusion = supplied("PCD Operator");
  const OperatorPtr massInverse = inverse("Pressure Mass Matrix");
  return massInverse * convectionDiffusion *
         withoutConstant(context, problem, inverse("Pressure Laplace Operator"));
}

}  // namespace Pommel
