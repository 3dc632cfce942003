#include "pommel/io/formats/variables.hpp"

#include <algorithm>
#include <iomanip>

#include "pommel/io/field_reader.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

std::string listOf(const std::vector<Variable>& variables) {
  constexpr std::size_t mostListed = 20;
  std::vector<std::string> items;
  for (std::size_t k = 0; k < std::min(variables.size(), mostListed); ++k) {
    const Variable& variable = variables[k];
    items.push_back(text(std::setprecision(16), printable(variable.name), " (", variable.rows, " x ",
                         variable.columns, variable.isSparse ? ", sparse)" : ")"));
  }
  if (variables.size() > mostListed) items.push_back(text("and ", variables.size() - mostListed, " more"));
  return joined(items);
}

bool suits(const Variable& variable, const Request& request) {
  const auto fits = [](double size, std::optional<long long> wanted) {
    return wanted ? size == static_cast<double>(*wanted) : size > 1;
  };
  if (!request.wantsVectors())
    return fits(variable.rows, request.rows) && fits(variable.columns, request.columns);
  if (variable.rows == 1) return fits(variable.columns, request.rows);
  const bool isOperator = variable.columns > 1 && (variable.isSparse || variable.columns == variable.rows);
  return fits(variable.rows, request.rows) && !isOperator;
}

/// What singles one out among several that suit.
bool isUsual(const Variable& variable, const Request& request) {
  if (!request.wantsVectors()) return variable.isSparse;
  const std::string name = lowerCase(variable.name.substr(variable.name.rfind('.') + 1));
  return request.use == Request::Use::rightHandSide && (name == "b" || name == "rhs");
}

}  // namespace

std::size_t chooseVariable(const Origin& file, const std::vector<Variable>& variables,
                           const Request& request) {
  if (variables.empty()) file.fail("the file holds no numeric matrix or vector");
  const bool isNamed = !request.variable.empty();
  if (variables.size() == 1 && !isNamed) return 0;
  std::vector<std::size_t> suitable;
  std::vector<std::size_t> usual;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (isNamed ? variables[k].name != request.variable : !suits(variables[k], request)) continue;
    suitable.push_back(k);
    if (isUsual(variables[k], request)) usual.push_back(k);
  }
  if (suitable.size() == 1) return suitable[0];
  if (usual.size() == 1) return usual[0];
  if (isNamed && suitable.empty())
    file.fail(
        text("there is no variable ", excerpt(request.variable), "; the file holds ", listOf(variables)));
  file.fail(text(suitable.empty() ? "no variable has a size that fits" : "several variables could be meant",
                 "; the file holds ", listOf(variables), ". Choose one after a colon, as in ", file.place(),
                 ':', printable(variables[suitable.empty() ? 0 : suitable[0]].name)));
}

void requireNoVariable(const Origin& file, const Request& request) {
  if (!request.variable.empty())
    file.fail(text("the file has no named variables; leave out ", excerpt(':' + request.variable)));
}

void ReadVariables::add(std::string name, Entries entries, bool isSparse) {
  variables_.push_back({std::move(name), static_cast<double>(entries.rows()),
                        static_cast<double>(entries.columns()), isSparse});
  contents_.push_back(std::move(entries));
}

Entries ReadVariables::take(const Origin& file, const Request& request) {
  return std::move(contents_[chooseVariable(file, variables_, request)]);
}

}  // namespace Pommel::IO
