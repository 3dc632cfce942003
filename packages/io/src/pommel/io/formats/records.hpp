#pragma once

#include "pommel/io/entries.hpp"
#include "pommel/io/field_reader.hpp"

/// The kinds of line that several text formats share.
namespace Pommel::IO {

/// Moves to the record of the next entry, when `read` of `count` have been read.
void requireEntry(FieldReader& file, long long read, long long count);
/// Fails if a record follows the `count` entries that `sizeLine` stated.
void requireEnd(FieldReader& file, long long count, long long sizeLine);

/// A value of the kind that is asked for.
double valueAt(const FieldReader& file, std::size_t field, Numbers numbers);

/// Fails unless the record has the three fields of "row column value".
void requireTriplet(FieldReader& file);
/// Adds the record "row column value", whose indices count from `base`.
void addTriplet(FieldReader& file, Entries& entries, int base, Numbers numbers = Numbers::real);

/// For a system in a format that does not count its entries. Fails if its rows end before its columns do,
/// unless it is an upper triangle.
void requireLastRows(const FieldReader& file, const Entries& entries, const Request& request);

/// Adds the record's values, from `firstField` on, to the end of a growing vector.
void appendValues(const FieldReader& file, Entries& entries, std::size_t firstField = 0);

}  // namespace Pommel::IO
