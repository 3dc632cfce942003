#include "pommel/solver/parameters.hpp"

#include <map>

#include "pommel/cli/command.hpp"
#include "pommel/methods/method.hpp"

namespace Pommel::Cli {
namespace {

std::string escaped(const std::string& words) {
  std::string result;
  for (const char letter : words) {
    if (letter == '|' || letter == '*') result += '\\';
    result += letter;
  }
  return result;
}

std::string cellsOf(const Key& key) {
  return text('`', key.name, "` | ", key.accepted(),
              key.fallback ? "; default " + toString(*key.fallback) : "", " | ", escaped(key.help));
}

std::string tableOf(const Keys& keys) {
  std::string table = "Key | Takes | Meaning\n---|---|---\n";
  for (const Key& key : keys) table += cellsOf(key) + '\n';
  return table;
}

/// A table that lists a key once, with all the methods or solvers that declare it alike.
class SharedKeys {
 public:
  void add(const std::string& owner, const Keys& keys) {
    for (const Key& key : keys) owners_[cellsOf(key)].push_back(owner);
  }
  std::string table() const {
    std::string result = "Key | Takes | Meaning | For\n---|---|---|---\n";
    for (const auto& [cells, owners] : owners_) result += text(cells, " | ", joined(owners), '\n');
    return result;
  }

 private:
  std::map<std::string, Words> owners_;
};

std::string methodTables() {
  std::string table = "`Type` | `--method` | Shapes | Summary\n---|---|---|---\n";
  SharedKeys keys;
  for (const Method& method : methods()) {
    Words shapes;
    for (const Shape shape : method.shapes) shapes.push_back(nameOf(shape));
    table += text('`', method.type, "` | `", method.name, "` | ", shapes.empty() ? "any" : joined(shapes),
                  " | ", escaped(method.summary), '\n');
    keys.add(method.name, method.keys);
  }
  return text(table, '\n', keys.table());
}

std::string innerSolverTables() {
  std::string list;
  SharedKeys keys;
  for (const InnerType& inner : innerTypes()) {
    list += text("- `", inner.type, "`. ", escaped(inner.summary), ".\n");
    keys.add(inner.type, inner.keys);
  }
  return text(list, '\n', keys.table());
}

ExitStatus parameters(const Invocation& call) {
  if (!call.arguments.operand().empty()) throw Error("parameters takes no arguments");
  call.out << R"(# Parameters

`pommel parameters` prints this page. Where a number or a choice has no default, Pommel picks it from the matrix, and
reports it. Every key also takes its value as a string. Choices match whatever their case, spaces and hyphens.

## The outer iteration

These keys apply where Pommel is the solver. Belos has its own.

)" << tableOf(solverKeys())
           << "\n## Keys of every method\n\n"
           << tableOf(commonKeys())
           << "\n## Methods\n\n[Methods](methods.md) defines the shapes and symbols.\n\n"
           << methodTables() << "\n## Inner solvers\n\nThese are types for the [`" << libraryKey
           << "`](xml.md#inner-solvers).\n\n"
           << innerSolverTables();
  return success;
}

}  // namespace

Command parametersCommand() {
  return {"parameters",
          "Print the reference of all types and keys, in Markdown",
          {"pommel parameters"},
          {},
          parameters};
}

}  // namespace Pommel::Cli
