#include "pommel/solver/parameters.hpp"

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

std::string tableOf(const Keys& keys) {
  if (keys.empty()) return "It has no keys of its own.\n";
  std::string table = "| Key | Takes | Default | Meaning |\n|---|---|---|---|\n";
  for (const Key& key : keys) {
    const std::string unset = key.type == Key::Type::Text ? "none" : "chosen";
    table += text("| `", key.name, "` | ", key.accepted(), " | ",
                  key.fallback ? toString(*key.fallback) : unset, " | ", escaped(key.help), " |\n");
  }
  return table;
}

ExitStatus parameters(const Invocation& call) {
  if (!call.arguments.operand().empty()) throw Error("parameters takes no arguments");
  call.out << R"(# Parameters

`pommel parameters > docs/parameters.md` writes this page from the declarations in the library.

Only `Type` is required. A default of "chosen" means that Pommel picks the value from the matrix, and shows it in the
report. Every key also takes its value as a string, and a number may be an `int` or a `double`. Choices match whatever
their case, spaces and hyphens. On the [command line](command-line.md), write `--set Key=value`.

## The outer iteration

These keys are for `Pommel::Solver` and the `pommel` command. Under Stratimikos, Belos has its own.

)" << tableOf(solverKeys())
           << "\n## Keys of every method\n\n"
           << tableOf(commonKeys()) << "\n## Methods\n";
  for (const Method& method : methods()) {
    Words shapes;
    for (const Shape shape : method.shapes) shapes.push_back(nameOf(shape));
    call.out << "\n### " << method.type << "\n\n"
             << escaped(method.summary) << ". `--method " << method.name
             << "`. Shapes: " << (shapes.empty() ? "any" : joined(shapes)) << ".\n\n"
             << tableOf(method.keys);
  }
  call.out << "\n## Inner solvers\n\nThese are types for the `" << libraryKey
           << "`, beside those of Teko and Stratimikos. A type's name also serves as a label.\n";
  for (const InnerType& inner : innerTypes())
    call.out << "\n### " << inner.type << "\n\n" << escaped(inner.summary) << ".\n\n" << tableOf(inner.keys);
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
