#pragma once

#include <string>

#include "pommel/io/entries.hpp"
#include "pommel/io/field_reader.hpp"
#include "pommel/io/formats/variables.hpp"
#include "pommel/io/input_file.hpp"

/// The reader of each format, which parse.cpp chooses. An `is` function looks at the first lines of a text.
/// Each function starts before the first line or byte.
namespace Pommel::IO {

bool isMatrixMarket(FieldReader& file, const Request& request);
Entries readMatrixMarket(FieldReader& file, const Request& request);

bool isHarwellBoeing(FieldReader& file, const Request& request);
Entries readHarwellBoeing(FieldReader& file, const Request& request);

bool isPetscText(FieldReader& file, const Request& request);
Entries readPetscText(FieldReader& file, const Request& request);

bool isFreeFem(FieldReader& file, const Request& request);
Entries readFreeFem(FieldReader& file, const Request& request);

bool isDealII(FieldReader& file, const Request& request);
Entries readDealII(FieldReader& file, const Request& request);

bool isHypre(FieldReader& file, const Request& request);
/// Reads the files of the other ranks too.
Entries readHypre(FieldReader& file, const Request& request);
/// The name that hypre gives to the file of one rank.
std::string hyprePart(const std::string& stem, int rank);

Entries readBareTriplets(FieldReader& file, const Request& request);
Entries readBareTable(FieldReader& file, const Request& request);

Entries readPetscBinary(InputFile& file, const Request& request);
Entries readNpy(InputFile& file, const Request& request);
Entries readNpz(InputFile& file, const Request& request);
Entries readMatlab(InputFile& file, const Request& request);
bool isMatlab4(const InputFile& file);
Entries readMatlab4(InputFile& file, const Request& request);

}  // namespace Pommel::IO
