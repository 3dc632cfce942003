#include "support/checks.hpp"

#include <cmath>

#include "pommel/parallel/communicator.hpp"
#include "pommel/solver/parameters.hpp"

namespace Pommel::Test {
namespace {

double largestResidual(const Sparse& k, const Dense& x, const Dense& b) {
  const Dense image = k.times(x);
  double largest = 0;
  for (int j = 0; j < b.columns(); ++j) {
    const double residual = relativeError(image.column(j), b.column(j));
    largest = std::isnan(residual) ? HUGE_VAL : std::max(largest, residual);
  }
  return largest;
}

testing::AssertionResult verdict(bool holds, const Solution& solution) {
  const double reported = solution.report.relativeResidual;
  const bool honest = std::abs(reported - solution.residual) <= 1e-10 + 0.01 * solution.residual;
  return testing::AssertionResult(holds && honest) << "residual " << solution.residual << "\n"
                                                   << text(solution.report);
}

}  // namespace

ParameterList parse(const std::string& settings) {
  ParameterList list;
  std::istringstream in(settings);
  for (std::string item; std::getline(in >> std::ws, item, ';');) {
    const std::size_t equals = item.find('=');
    std::string key = item.substr(0, equals);
    ParameterList* level = &list;
    for (std::size_t slash = key.find('/'); slash != std::string::npos; slash = key.find('/')) {
      level = &level->sublist(key.substr(0, slash));
      key.erase(0, slash + 1);
    }
    if (!item.empty()) level->set(key, item.substr(equals + 1));
  }
  return list;
}

ParameterList parse(const std::string& settings, const std::string& library) {
  ParameterList list = parse(settings);
  list.sublist(libraryKey).setParameters(parse(library));
  return list;
}

ParameterList asMain(const std::string& settings, const std::string& others) {
  ParameterList library = parse(others);
  library.sublist("Main").setParameters(parse(settings));
  return library;
}

testing::AssertionResult refuses(const std::function<void()>& work, const std::string& words) {
  std::string message = "nothing was thrown";
  try {
    work();
  } catch (const Error& error) {
    message = error.what();
  }
  std::string first = message;
  broadcast(world(), 0, first);
  if (first != message) return testing::AssertionFailure() << message << ", but on rank 0: " << first;
  return mentions(message, words);
}

testing::AssertionResult mentions(const std::string& message, const std::string& words) {
  return testing::AssertionResult(message.find(words) != std::string::npos) << "the text is: " << message;
}

testing::AssertionResult mentions(const std::vector<std::string>& lines, const std::string& words) {
  return mentions(joined(lines, "\n"), words);
}

Solution solveWith(Solver& solver, const Sparse& k, const Dense& b, const Distribution& distribution,
                   const Dense& guess) {
  const RCP<MultiVector> x = distribution.scatter(guess.rows() > 0 ? guess : Dense(b.rows(), b.columns()));
  Solution solution{solver.solve(*distribution.scatter(b), *x), distribution.gather(*x), 0};
  solution.residual = largestResidual(k, solution.x, b);
  return solution;
}

Solution solve(const Sparse& k, const Dense& b, const Distribution& distribution,
               const ParameterList& parameters, const Solver::Handler& handler) {
  Solver solver(distribute(k, distribution), parameters, handler);
  return solveWith(solver, k, b, distribution);
}

Solution solve(const LinearOp& blocked, const FieldDistributions& fields, const Sparse& k, const Dense& b,
               const ParameterList& parameters) {
  std::vector<RCP<const MultiVector>> rhs;
  std::vector<RCP<MultiVector>> x;
  int offset = 0;
  for (const Distribution& field : fields) {
    rhs.emplace_back(field.scatter(b.part(offset, 0, field.size(), b.columns())));
    x.push_back(field.scatter(Dense(field.size(), b.columns())));
    offset += field.size();
  }
  const Report report = Solver::fromThyra(blocked, parameters).solve(rhs, x);
  std::vector<std::vector<Dense>> parts;
  for (std::size_t f = 0; f < fields.size(); ++f) parts.push_back({fields[f].gather(*x[f])});
  return {report, fromBlocks(parts), largestResidual(k, fromBlocks(parts), b)};
}

testing::AssertionResult solved(const Solution& solution, int iterations) {
  return verdict(
      solution.residual <= 1e-8 && solution.report.converged && solution.report.iterations <= iterations,
      solution);
}

testing::AssertionResult failed(const Solution& solution, const std::string& words) {
  return verdict(!solution.report.converged && mentions(solution.report.stopReason, words) &&
                     std::isfinite(frobenius(solution.x)),
                 solution);
}

double parameter(const Report& report, const std::string& key) {
  for (const auto& [name, value] : report.parameters) {
    if (name == key) return std::get<double>(value);
  }
  return NAN;
}

Dense sines(int rows, int columns) {
  Dense x(rows, columns);
  for (std::size_t i = 0; i < x.values().size(); ++i) x.values()[i] = std::sin(static_cast<double>(i + 1));
  return x;
}

}  // namespace Pommel::Test
