#include "support/model.hpp"

#include "pommel/io/assembly.hpp"

namespace Pommel::Test {
namespace {

Gallery::Problem build(const std::string& name, int size, Gallery::Options& options, const Comm& comm) {
  options.size = size;
  return Gallery::make(name, options, comm);
}

}  // namespace

Model::Model(const std::string& name, int size, Gallery::Options options)
    : problem(build(name, size, options, world())),
      distribution(IO::rowMapOf(*problem.matrix)),
      k(*build(name, size, options, self()).matrix),
      b(distribution.gather(*problem.rhs)) {}

Solver Model::solver(const ParameterList& parameters) const {
  Auxiliary auxiliary;
  for (const auto& [name, matrix] : problem.matrices) auxiliary.setMatrix(name, matrix);
  auxiliary.setVectors("Coordinates", problem.coordinates);
  return Solver(problem.matrix, parameters, auxiliary.handler());
}

Solution Model::solve(const ParameterList& parameters) const {
  Solver built = solver(parameters);
  return solveWith(built, k, b, distribution);
}

Gallery::Options withAuxiliary() {
  Gallery::Options options;
  options.auxiliary = true;
  return options;
}

Gallery::Options withViscosity(double viscosity) {
  Gallery::Options options;
  options.viscosity = viscosity;
  return options;
}

Gallery::Options taylorHood() {
  Gallery::Options options;
  options.discretisation = "q2q1";
  return options;
}

}  // namespace Pommel::Test
