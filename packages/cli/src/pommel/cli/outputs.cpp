#include "pommel/cli/outputs.hpp"

#include <filesystem>

#include "pommel/base/error.hpp"
#include "pommel/io/files.hpp"
#include "pommel/io/parse.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::Cli {
namespace {

namespace fs = std::filesystem;

/// Several outputs may share a device such as /dev/null.
bool sameFile(const std::string& first, const std::string& second) {
  std::error_code failed;
  if (fs::exists(first, failed))
    return fs::is_regular_file(first, failed) && fs::equivalent(first, second, failed);
  const fs::path path = fs::weakly_canonical(fs::absolute(first), failed);
  return !failed && path == fs::weakly_canonical(fs::absolute(second), failed);
}

void requireSvgName(const std::string& path) {
  const std::string extension = IO::lowerCase(fs::path(path).extension().string());
  for (const char* other :
       {".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".pdf", ".eps", ".ps"}) {
    if (extension != other) continue;
    throw Error(text("--plot writes SVG, not ", extension, ": use --plot ",
                     fs::path(path).replace_extension(".svg").string(),
                     ", and open it in a browser or convert it"));
  }
}

}  // namespace

void checkOutputs(const Arguments& arguments, const std::vector<FlagGroup>& groups, const Comm& comm) {
  requireSvgName(arguments.word("--plot"));
  using Use = std::pair<std::string, std::string>;
  std::vector<Use> taken;
  std::vector<Use> outputs;
  if (!arguments.operand().empty()) taken.emplace_back("the matrix", arguments.operand());
  for (const std::string& block : arguments.all("--block-file"))
    taken.emplace_back("--block-file", assignment(block, "--block-file", "ROW,COLUMN=FILE").second);
  for (const FlagGroup& group : groups) {
    for (const Flag& flag : group.flags) {
      if (!arguments.has(flag.name)) continue;
      if (flag.kind == Flag::Kind::InputFile) taken.emplace_back(flag.name, arguments.word(flag.name));
      if (flag.kind == Flag::Kind::OutputFile) outputs.emplace_back(flag.name, arguments.word(flag.name));
    }
  }
  for (const Use& output : outputs) {
    IO::requireWritable(output.second, comm);
    IO::onRoot(comm, [&] {
      for (const auto& [user, path] : taken) {
        const bool resumes = user == "--initial-guess" && output.first == "--output";
        if (!resumes && sameFile(output.second, IO::fileOf(path)))
          throw Error(text(output.first, " would overwrite ", path, ", the file of ", user));
      }
    });
    taken.push_back(output);
  }
}

void writeIfAsked(const Invocation& call, const std::string& flag,
                  const std::function<std::string()>& content) {
  if (call.arguments.has(flag)) IO::writeText(call.arguments.word(flag), content(), call.comm);
}

FlagGroup tableFlags(std::vector<Flag> others) {
  others.push_back({"--csv", "FILE", "Write the table as CSV.", Flag::Kind::OutputFile});
  others.push_back({"--plot", "FILE", "Write an SVG plot.", Flag::Kind::OutputFile});
  return {"Results", std::move(others)};
}

}  // namespace Pommel::Cli
