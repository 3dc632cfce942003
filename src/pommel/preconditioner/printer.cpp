#include "pommel/preconditioner/printer.hpp"

#include <Teuchos_Comm.hpp>

namespace Pommel {

void ReportPrinter::print(const Report& report, const std::string& verbosity, const Comm& comm,
                          std::ostream& out) {
  if (verbosity == "None" || comm->getRank() != 0) return;
  if (verbosity == "Report") {
    out << "Pommel's report\n" << report << std::flush;
    return;
  }
  std::set<std::string> warnings(report.warnings.begin(), report.warnings.end());
  if (!report.converged && !report.stopReason.empty())
    warnings.insert("the solve did not converge: " + report.stopReason);
  for (const std::string& warning : warnings) {
    if (standing_.count(warning) == 0) out << "Pommel: " << warning << '\n' << std::flush;
  }
  standing_ = std::move(warnings);
}

}  // namespace Pommel
