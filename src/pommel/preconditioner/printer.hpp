#pragma once

#include <set>

#include "pommel/base/types.hpp"
#include "pommel/preconditioner/report.hpp"

namespace Pommel {

/// Prints reports for an application that has no `Report` to read.
class ReportPrinter {
 public:
  /// Writes on rank 0 what `verbosity`, a value of the key "Verbosity", asks for. As warnings alone, each is
  /// written once for as long as it persists.
  void print(const Report& report, const std::string& verbosity, const Comm& comm, std::ostream& out);

 private:
  std::set<std::string> standing_;
};

}  // namespace Pommel
