#pragma once

#include "pommel/cli/arguments.hpp"
#include "pommel/solver/auxiliary.hpp"

/// Auxiliary data that lives on one or two fields. Row i of such a file belongs to the i-th row of that field
/// in the system's file.
namespace Pommel::Cli {

struct FieldFile {
  std::string flag;
  /// Its name for the request handler.
  std::string request;
  /// What `pommel gallery` calls it.
  std::string fileName;
  /// 0 for the leading field, 1 for the constraints.
  int rowField;
  /// Absent for vectors.
  std::optional<int> columnField;
  std::string help;
};
const std::vector<FieldFile>& fieldFiles();

/// The field of each local row, from sizes that follow each other, and that repeat if `cyclic`.
std::vector<int> labelsFromSizes(const Map& map, const std::vector<GlobalOrdinal>& sizes, bool cyclic);

/// Collective. The sizes of two fields, given that `path` holds this data for the system on `map`.
std::vector<GlobalOrdinal> impliedSizes(const FieldFile& file, const std::string& path, const Map& map);

/// Collective. Reads the files that the flags name, and distributes each like its fields.
void readFieldFiles(const Arguments& arguments, const Map& map, const std::vector<int>& labels,
                    Auxiliary& auxiliary);

}  // namespace Pommel::Cli
