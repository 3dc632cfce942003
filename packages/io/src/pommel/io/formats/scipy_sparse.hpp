#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pommel/io/entries.hpp"

namespace Pommel::IO {

/// One of the arrays that make up a SciPy sparse matrix.
struct SparsePart {
  std::vector<double> values;
  std::vector<double> shape;
  bool isByRows;
};

/// A matrix in the storage `format` (csr, csc, coo, bsr or dia), from the arrays that save_npz writes for it.
Entries readScipySparse(const Origin& file, const Request& request, const std::string& format,
                        const std::function<SparsePart(const std::string& name)>& part);

}  // namespace Pommel::IO
