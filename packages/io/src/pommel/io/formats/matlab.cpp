// MAT-files of versions 5 to 7.3, through matio. A field of a structure is the variable "structure.field".

#include "pommel/io/formats/formats.hpp"

#ifdef POMMEL_HAS_MATIO

#include <matio.h>

#include <cstdint>
#include <cstring>
#include <memory>

#include "pommel/io/formats/matlab_envelope.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// The first fault that matio has logged. Its callback takes no context.
thread_local std::string matioFault;

/// Only later versions of matio make the message const.
template <class Character>
void keepFault(int level, Character* message) {
  if (level <= MATIO_LOG_LEVEL_CRITICAL && matioFault.empty())
    matioFault = printable({message, std::strcspn(message, "\n")});
}

void requireSound(const Origin& file, bool succeeded = true) {
  if (succeeded && matioFault.empty()) return;
  file.fail(text("the MAT-file is truncated or damaged", matioFault.empty() ? "" : ": " + matioFault));
}

bool isMatrix(const matvar_t* variable) {
  return variable != nullptr && variable->rank == 2 && variable->dims != nullptr &&
         variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64;
}

/// The variable itself if it is a matrix, or the matrices in it if it is one structure.
std::vector<std::pair<std::string, const matvar_t*>> matricesIn(matvar_t& variable) {
  if (variable.name == nullptr || *variable.name == '\0') return {};
  if (isMatrix(&variable)) return {{variable.name, &variable}};
  std::vector<std::pair<std::string, const matvar_t*>> matrices;
  if (variable.class_type != MAT_C_STRUCT || variable.rank != 2 || variable.data == nullptr ||
      variable.dims[0] != 1 || variable.dims[1] != 1)
    return matrices;
  char* const* names = Mat_VarGetStructFieldnames(&variable);
  for (unsigned k = 0; names != nullptr && k < Mat_VarGetNumberOfFields(&variable); ++k) {
    const matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, k, 0);
    if (isMatrix(field) && names[k] != nullptr)
      matrices.emplace_back(text(variable.name, '.', names[k]), field);
  }
  return matrices;
}

template <class Number>
std::vector<double> converted(const void* data, std::size_t count) {
  const auto* first = static_cast<const Number*>(data);
  return {first, first + count};
}

std::vector<double> asDoubles(const Origin& file, const void* data, matio_types type, std::size_t count) {
  if (count == 0) return {};
  requireSound(file, data != nullptr);
  switch (type) {
    case MAT_T_DOUBLE:
      return converted<double>(data, count);
    case MAT_T_SINGLE:
      return converted<float>(data, count);
    case MAT_T_INT8:
      return converted<std::int8_t>(data, count);
    case MAT_T_UINT8:
      return converted<std::uint8_t>(data, count);
    case MAT_T_INT16:
      return converted<std::int16_t>(data, count);
    case MAT_T_UINT16:
      return converted<std::uint16_t>(data, count);
    case MAT_T_INT32:
      return converted<std::int32_t>(data, count);
    case MAT_T_UINT32:
      return converted<std::uint32_t>(data, count);
    case MAT_T_INT64:
      return converted<std::int64_t>(data, count);
    case MAT_T_UINT64:
      return converted<std::uint64_t>(data, count);
    default:
      file.fail("the variable holds no numbers");
  }
}

Entries entriesOf(const Origin& file, const matvar_t& variable, const Request& request) {
  if (variable.isComplex != 0) file.fail("complex values are not supported");
  const auto rows = static_cast<double>(variable.dims[0]);
  const auto columns = static_cast<double>(variable.dims[1]);
  Entries entries(file, request);
  if (variable.class_type != MAT_C_SPARSE) {
    entries.state(rows, columns, rows * columns, 0);
    const std::size_t count = variable.dims[0] * variable.dims[1];
    requireSound(file, count * Mat_SizeOf(variable.data_type) <= variable.nbytes);
    entries.addDense(asDoubles(file, variable.data, variable.data_type, count), false);
    return entries;
  }
  const auto* sparse = static_cast<const mat_sparse_t*>(variable.data);
  requireSound(file, sparse != nullptr && sparse->jc != nullptr && sparse->njc > 0);
  // The arrays may have room for more entries than there are.
  const std::size_t count = sparse->jc[sparse->njc - 1];
  requireSound(file, count <= sparse->nir && count <= sparse->ndata);
  entries.state(rows, columns, static_cast<double>(count), 0);
  entries.addCompressed(asDoubles(file, sparse->jc, MAT_T_UINT32, sparse->njc),
                        asDoubles(file, sparse->ir, MAT_T_UINT32, count),
                        asDoubles(file, sparse->data, variable.data_type, count), false);
  return entries;
}

}  // namespace

Entries readMatlab(InputFile& file, const Request& request) {
  file.requirePlainFile("a MAT-file");
  // Later versions are HDF5 files, and that library notices truncation.
  const bool isVersion5 = file.holds({"\0\1IM", 4}, 124) || file.holds({"\1\0MI", 4}, 124);
  if (isVersion5) checkMatlabEnvelope(file);
  matioFault.clear();
  requireSound(file, isVersion5 || file.holds("\x89HDF", 512));
  Mat_LogInitFunc("pommel", keepFault);
  const std::unique_ptr<mat_t, int (*)(mat_t*)> mat(Mat_Open(file.place().c_str(), MAT_ACC_RDONLY),
                                                    Mat_Close);
  requireSound(file, mat != nullptr);

  std::vector<Variable> variables;
  while (const MatVariable header{Mat_VarReadNextInfo(mat.get()), Mat_VarFree}) {
    for (const auto& [name, matrix] : matricesIn(*header)) {
      variables.push_back({name, static_cast<double>(matrix->dims[0]), static_cast<double>(matrix->dims[1]),
                           matrix->class_type == MAT_C_SPARSE});
    }
  }
  // matio also complains of objects that it does not know, which do not harm the other variables.
  if (variables.empty()) requireSound(file);
  matioFault.clear();
  const Variable& chosen = variables[chooseVariable(file, variables, request)];
  const double leastValues = chosen.isSparse ? chosen.columns : chosen.rows * chosen.columns;
  requireBytes(file, "the variable " + printable(chosen.name), leastValues * sizeof(double), request.memory);

  const MatVariable whole{Mat_VarRead(mat.get(), chosen.name.substr(0, chosen.name.find('.')).c_str()),
                          Mat_VarFree};
  requireSound(file);
  if (whole) {
    for (const auto& [name, matrix] : matricesIn(*whole)) {
      if (name == chosen.name) return entriesOf(file, *matrix, request);
    }
  }
  file.fail(text("the variable ", excerpt(chosen.name), " is damaged"));
}

}  // namespace Pommel::IO

#else

Pommel::IO::Entries Pommel::IO::readMatlab(InputFile& file, const Request& /*request*/) {
  file.fail("this pommel was built without matio, which reads MAT-files; install it and build again");
}

#endif
