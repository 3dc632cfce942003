#pragma once

#include <string>
#include <vector>

#include "pommel/io/entries.hpp"

/// The choice among the matrices and vectors of one file.
namespace Pommel::IO {

struct Variable {
  std::string name;
  double rows;
  double columns;
  bool isSparse;
};

/// The position of the variable that the request names, or else of the only one that suits it. Otherwise it
/// fails with a list of them, and says how to choose.
std::size_t chooseVariable(const Origin& file, const std::vector<Variable>& variables,
                           const Request& request);

/// For a format with nothing to choose from.
void requireNoVariable(const Origin& file, const Request& request);

/// The variables of a file that can only be read from front to back.
class ReadVariables {
 public:
  void add(std::string name, Entries entries, bool isSparse);
  Entries take(const Origin& file, const Request& request);

 private:
  std::vector<Variable> variables_;
  std::vector<Entries> contents_;
};

}  // namespace Pommel::IO
