#include "pommel/cli/cli.hpp"

#include <Teuchos_Comm.hpp>
#include <filesystem>
#include <thread>

#include "pommel/base/error.hpp"
#include "pommel/cli/help.hpp"
#include "pommel/cli/outputs.hpp"
#include "pommel/io/utf8.hpp"
#include "pommel/parallel/communicator.hpp"
#include "pommel/solver/version.hpp"

namespace Pommel::Cli {
namespace {

std::vector<Command> commands() {
  return {solveCommand(),   galleryCommand(),   spectrumCommand(),  sweepCommand(),
          compareCommand(), reproduceCommand(), parametersCommand()};
}

Command findCommand(const std::string& name) {
  Words known;
  for (Command& command : commands()) {
    command.flags.push_back(
        {"General",
         {{"--progress", "", "Show progress even where standard error is no terminal, as under mpirun."},
          {"--help", "", "Show this help.", Flag::Kind::Single, {"-h"}}}});
    if (command.name == name) return command;
    known.push_back(command.name);
  }
  if (std::error_code ignored; std::filesystem::is_regular_file(name, ignored))
    throw Error(text("a command must come first: pommel solve ", name));
  known.insert(known.end(), {"--help", "--version"});
  throw Error(unknownName("command", name, known));
}

ExitStatus dispatch(const Words& words, const Comm& comm, std::ostream& out, std::ostream& errors,
                    bool terminal) {
  if (words.empty()) throw Error("a command is needed, such as solve. --help lists them.");
  if (words[0] == "--version") {
    out << buildDescription() << '\n';
    return success;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    out << (words.size() > 1 ? helpFor(findCommand(words[1]), "") : overview(commands()));
    return success;
  }
  const Command command = findCommand(words[0]);
  const Arguments arguments({words.begin() + 1, words.end()}, command.flags);
  if (arguments.has("--help")) {
    out << helpFor(command, arguments.word("--method"));
    return success;
  }
  checkOutputs(arguments, command.flags, comm);
  const Progress::Style elsewhere =
      arguments.has("--progress") ? Progress::Style::Log : Progress::Style::Silent;
  Progress progress(errors, terminal ? Progress::Style::Terminal : elsewhere);
  return command.run({arguments, comm, out, progress});
}

/// Pommel's errors reach every rank, but a lack of memory or a fault in another library may strike just one,
/// while the others wait for it in some exchange.
bool allRanksArrive(MPI_Comm meeting) {
  constexpr double patienceSeconds = 20;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(meeting, &request);
  int arrived = 0;
  for (const double start = MPI_Wtime(); arrived == 0 && MPI_Wtime() - start < patienceSeconds;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
  }
  return arrived != 0;
}

}  // namespace

int run(const Words& words, const Comm& comm, std::ostream& out, std::ostream& errors,
        bool errorsGoToTerminal) {
  std::ostream nowhere(nullptr);
  const bool root = comm->getRank() == 0;
  MPI_Comm meeting = MPI_COMM_NULL;
  MPI_Comm_dup(rawComm(comm), &meeting);
  ExitStatus status = badInput;
  std::string failure;
  try {
    const ExitStatus result =
        dispatch(words, comm, root ? out : nowhere, root ? errors : nowhere, errorsGoToTerminal);
    throwIfAny(comm, out.flush() ? "" : "standard output cannot be written");
    status = result;
  } catch (const std::bad_alloc&) {
    failure = "out of memory";
  } catch (const std::exception& error) {
    failure = error.what();
  }
  if (status == badInput) {
    if (!allRanksArrive(meeting)) {
      errors << "pommel: on rank " << comm->getRank() << ": " << IO::printable(failure) << std::endl;
      MPI_Abort(meeting, badInput);
    }
    if (root) errors << "pommel: " + IO::printable(failure) << std::endl;
  }
  MPI_Comm_free(&meeting);
  return status;
}

}  // namespace Pommel::Cli
