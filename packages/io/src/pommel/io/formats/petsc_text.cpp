// What PETSc's viewer writes in the format ascii_matlab, any number of times in one file:
//
//     % Size = 3 3            D = zeros(2,2);        b = [
//     zzz = zeros(7,3);       D = [                  1.5
//     zzz = [                 1.0 0.0                ...
//     1 1 2.0  ...            ...                    ];
//     ];                      ];
//     K = spconvert(zzz);

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/records.hpp"

namespace Pommel::IO {
namespace {

/// The right side of "name = ..."; empty for any other line.
std::string_view assigned(const FieldReader& file) {
  return file.fieldCount() >= 3 && file.field(1) == "=" ? file.field(2) : "";
}

bool startsCall(std::string_view value, std::string_view function) {
  return value.substr(0, function.size()) == function;
}

/// Moves to the next record, and says whether it is still inside the brackets.
bool nextInList(FieldReader& file) {
  if (!file.nextRecord()) file.fail("the file is truncated: it ends before the closing \"];\"");
  return file.field(0) != "]";
}

struct StatedSize {
  double rows;
  double columns;
};

/// Starts on "zzz = zeros(count,3);", and stops on the line that names the matrix.
Entries readSparseList(FieldReader& file, const Request& request, const std::optional<StatedSize>& size) {
  if (!size) file.fail("the line \"% Size = rows columns\" is missing before this one");
  file.blankOut("(,)");
  if (file.fieldCount() != 5) file.fail("expected \"zzz = zeros(entries,3);\"");
  if (file.integer(4) != 3) file.fail("expected 3 columns in zeros(); complex values are not supported");
  const long long count = file.integer(3);
  Entries entries(file, request);
  entries.state(size->rows, size->columns, static_cast<double>(count), 6);
  if (!file.nextRecord() || assigned(file) != "[") file.fail("expected \"zzz = [\"; is the file truncated?");
  long long read = 0;
  for (; nextInList(file); ++read) addTriplet(file, entries, 1);
  if (read != count) file.fail(text("the list has ", read, " entries, but zeros() states ", count));
  if (!file.nextRecord() || !startsCall(assigned(file), "spconvert("))
    file.fail("expected \"NAME = spconvert(zzz);\"; is the file truncated?");
  return entries;
}

/// Starts on "NAME = zeros(rows,columns);".
Entries readDenseList(FieldReader& file, const Request& request) {
  file.blankOut("(,)");
  if (file.fieldCount() != 5) file.fail("expected \"NAME = zeros(rows,columns);\"");
  Entries entries(file, request);
  entries.state(file.whole(3), file.whole(4), file.whole(3) * file.whole(4), 2);
  if (!file.nextRecord() || assigned(file) != "[") file.fail("expected \"NAME = [\"; is the file truncated?");
  int row = 0;
  for (; nextInList(file); ++row) {
    if (const std::string_view last = file.field(file.fieldCount() - 1); !last.empty() && last.back() == 'i')
      file.fail("complex values are not supported");
    file.requireFields(entries.columns(), "one value for each column");
    for (int column = 0; column < entries.columns(); ++column) {
      if (const double value = file.real(column); value != 0) entries.add(row, column, value);
    }
  }
  if (row != entries.rows())
    file.fail(text("the list has ", row, " rows, but zeros() states ", entries.rows()));
  return entries;
}

}  // namespace

bool isPetscText(FieldReader& file, const Request& /*request*/) {
  return file.nextRecord() && (assigned(file) == "[" || startsCall(assigned(file), "zeros("));
}

Entries readPetscText(FieldReader& file, const Request& request) {
  ReadVariables variables;
  std::optional<StatedSize> size;
  while (file.nextAnyLine()) {
    if (file.fieldCount() == 0) {
      file.blankOut("%");
      if (file.fieldCount() == 4 && file.field(0) == "Size") size = {file.whole(2), file.whole(3)};
    } else if (startsCall(assigned(file), "zeros(") && file.field(0) != "zzz") {
      std::string name(file.field(0));
      variables.add(std::move(name), readDenseList(file, request), false);
      size.reset();
    } else if (startsCall(assigned(file), "zeros(")) {
      Entries entries = readSparseList(file, request, size);
      variables.add(std::string(file.field(0)), std::move(entries), true);
      size.reset();
    } else if (assigned(file) == "[" && file.fieldCount() == 3) {
      std::string name(file.field(0));
      Entries entries(file, request);
      while (nextInList(file)) {
        file.requireFields(1, "one value");
        appendValues(file, entries);
      }
      variables.add(std::move(name), std::move(entries), false);
    } else {
      file.fail(text("expected a matrix or a vector as PETSc writes it, but found ", excerpt(file.line())));
    }
  }
  return variables.take(file.input(), request);
}

}  // namespace Pommel::IO
