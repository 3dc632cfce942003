#include <filesystem>

#include "pommel/base/error.hpp"
#include "pommel/cli/field_files.hpp"
#include "pommel/cli/help.hpp"
#include "pommel/cli/problem_flags.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/io/files.hpp"
#include "pommel/io/json.hpp"

namespace Pommel::Cli {
namespace {

void makeDirectory(const std::string& path, const Comm& comm) {
  IO::onRoot(comm, [&] {
    std::error_code failure;
    std::filesystem::create_directories(path, failure);
    if (failure) throw Error(text(path, ": the directory cannot be made: ", failure.message()));
  });
}

ExitStatus gallery(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  if (arguments.operand().empty()) {
    if (arguments.has("--output-dir")) throw Error("name a problem: " + joined(Gallery::names()));
    call.out << "Problems:\n";
    for (const std::string& name : Gallery::names()) call.out << helpEntry(name, Gallery::help(name));
    return success;
  }
  Gallery::help(arguments.operand());  // refuses a misspelt name
  if (!arguments.has("--output-dir")) throw Error("--output-dir DIR must say where the files go");
  Gallery::Options options = problemOptions(arguments);
  options.auxiliary = !arguments.has("--no-auxiliary");
  call.progress.begin("assembling " + arguments.operand());
  const Gallery::Problem problem = Gallery::make(arguments.operand(), options, call.comm);

  const std::filesystem::path directory = arguments.word("--output-dir");
  makeDirectory(directory, call.comm);
  IO::requireWritable(directory / "info.json", call.comm);
  Words written;
  const auto next = [&](const std::string& name) {
    written.push_back(name + (arguments.has("--gzip") ? ".gz" : ""));
    call.progress.begin("writing " + written.back());
    return (directory / written.back()).string();
  };
  IO::writeMatrix(next("K.mtx"), *problem.matrix, problem.description);
  IO::writeVectors(next("b.mtx"), *problem.rhs, problem.description);
  if (!problem.exactSolution.is_null())
    IO::writeVectors(next("exact.mtx"), *problem.exactSolution, problem.description);
  for (const FieldFile& file : fieldFiles()) {
    if (problem.matrices.count(file.request) > 0) {
      IO::writeMatrix(next(file.fileName), *problem.matrices.at(file.request), file.request);
    } else if (!file.columnField && !problem.coordinates.is_null()) {
      IO::writeVectors(next(file.fileName), *problem.coordinates, file.request);
    }
  }
  const IO::Json info = IO::Json::object()
                            .set("name", arguments.operand())
                            .set("description", problem.description)
                            .set("unknowns", IO::globalSize(*IO::mapOf(*problem.rhs)))
                            .set("block_sizes", problem.blockSizes)
                            .set("files", written);
  IO::writeText(directory / "info.json", info.dump(), call.comm);
  call.progress.clear();
  call.out << problem.description << "\nBlock sizes: " << commaSeparated(problem.blockSizes)
           << "\nWritten to " << directory.string() << ": " << joined(written) << ", info.json\n";
  return success;
}

}  // namespace

Command galleryCommand() {
  return {"gallery",
          "Write a model problem to files, or list the problems",
          {"pommel gallery", "pommel gallery NAME --size N --output-dir DIR [flags]"},
          {problemFlags(),
           {"Results",
            {{"--output-dir", "DIR", "The directory for K.mtx, b.mtx, the auxiliary files and info.json."},
             {"--no-auxiliary", "", "Leave out the mass matrices, the gradient and the coordinates."},
             {"--gzip", "", "Compress the matrices and vectors."}}}},
          gallery,
          {{"Write a small Stokes system to stokes/K.mtx and stokes/b.mtx",
            "pommel gallery stokes --size 16 --output-dir stokes"}}};
}

}  // namespace Pommel::Cli
