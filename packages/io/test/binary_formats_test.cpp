#ifdef POMMEL_HAS_LIBZIP
#include <zip.h>
#endif
#ifdef POMMEL_HAS_MATIO
#include <matio.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <map>

#include "reading.hpp"

namespace Pommel::IO::Testing {
namespace {

using BinaryFormats = Reading;
using List = std::vector<double>;

const List rowStarts{0, 2, 3, 5};
const List sampleIndices{0, 2, 1, 0, 2};
const List valuesByRows{4, 0.25, -1.5, 2, 8};
const List valuesByColumns{4, 2, -1.5, 0.25, 8};
const List denseByRows{4, 0, 0.25, 0, -1.5, 0, 2, 0, 8};
const List denseByColumns{4, 0, 2, 0, -1.5, 0, 0.25, 0, 8};

template <class Number>
std::string packed(const List& numbers, bool isBigEndian = false) {
  const std::uint16_t one = 1;
  const bool hostIsBigEndian = *reinterpret_cast<const char*>(&one) == 0;
  std::string all;
  for (const double number : numbers) {
    const auto stored = static_cast<Number>(number);
    std::string bytes(sizeof stored, '\0');
    std::memcpy(bytes.data(), &stored, sizeof stored);
    if (isBigEndian != hostIsBigEndian) std::reverse(bytes.begin(), bytes.end());
    all += bytes;
  }
  return all;
}

template <class Integer = std::int32_t>
std::string petscObject(const List& integers, const List& values) {
  return packed<Integer>(integers, true) + packed<double>(values, true);
}

const List petscPattern{1211216, 3, 3, 5, 2, 1, 2, 0, 2, 1, 0, 2};

TEST_F(BinaryFormats, Petsc) {
  const std::string matrix = petscObject(petscPattern, valuesByRows);
  EXPECT_EQ(read(matrix), sample);
  EXPECT_EQ(read(petscObject<std::int64_t>(petscPattern, valuesByRows)), sample);
  EXPECT_EQ(read(petscObject({1211216, 3, 3, -1}, denseByRows)), sample);
  const std::string system = matrix + petscObject({1211214, 3}, {1, 2, -3});
  EXPECT_EQ(read(system), sample);
  EXPECT_THAT(rhsIn(save(system)), ElementsAre(1, 2, -3));
  const std::string withGuess = save(system + petscObject({1211214, 3}, {7, 8, 9}));
  expectError([&] { rhsIn(withGuess); }, "Vec_0 \\(3 x 1\\), Vec_1");
  EXPECT_THAT(rhsIn(withGuess + ":Vec_1"), ElementsAre(7, 8, 9));
}

TEST_F(BinaryFormats, BadPetscFilesAreNamed) {
  expectCutsRefused(petscObject(petscPattern, valuesByRows));
  refused(petscObject({1211216, 3, 3, 2e9}, valuesByRows), " .*more than the file can hold");
  refused(petscObject({1211216, -3, 3, 0}, {}), " the size is -3 x 3");
  refused(petscObject({1211216, 1, 1, 1, 2, 0}, {1}), " .*pointers");
  refused(petscObject({1211216, 1, 1, 1, 1, 1}, {1}), " column index 1 is out of range");
  refused(petscObject({1211216, 1, 1, 1, 1, 0}, {NAN}), " .*not a finite");
  refused(petscObject({1211216, 1, 1, 1, 1, 0}, {1, 2}), " .*real numbers in double precision");
}

TEST_F(BinaryFormats, PetscWithOtherNumbersIsNamed) {
  const std::string pattern = packed<std::int32_t>(petscPattern, true);
  const std::string single = pattern + packed<float>(valuesByRows, true);
  refused(single, " .*in single precision");
  refused(single + packed<std::int32_t>({1211214, 3}, true) + packed<float>({1, 2, 3}, true),
          " .*in single precision");
  for (const List& pairs :
       {List{4, 0.1, 0.25, 0.7, -1.5, 3, 2, -1.1, 8, 0}, List{4, 0, 0, 1, -1.5, 0, 2, 0, 8, 0},
        List{4, 0, 0.1, 0, -1.5, 0, 2, 0, 1.0 / 3, 0}, List{4, 0, -1, 0, 4, 0, -1, 0, 4, 0},
        List{4, 0, 0.25, 0, -1.5, 0, 2, 0, 8, 0}})
    refused(pattern + packed<float>(pairs, true), " .*complex numbers in single precision");
  for (const List& values :
       {List{4, -1, 4, -1, 4}, List{16384, -4096, 64, 1, 1}, List{1e30, 0.1, 1.0 / 3, 2, 1},
        List{0.1F, 0.7F, 1.1F, 1.3F, 2.9F}, List{1000003, 7, 1, 2, 3}})
    EXPECT_EQ(read(petscObject(petscPattern, values))[0][0], values[0]);
}

TEST_F(BinaryFormats, MatlabVersion4) {
  for (const bool big : {false, true}) {
    const auto variable = [&](double type, double rows, double columns, const std::string& name,
                              const List& values) {
      return packed<std::int32_t>({type + (big ? 1000 : 0), rows, columns, 0, 2}, big) + name + '\0' +
             packed<double>(values, big);
    };
    const std::string sparse =
        variable(2, 6, 3, "K", {1, 3, 2, 1, 3, 3, 1, 1, 2, 3, 3, 3, 4, 2, -1.5, 0.25, 8, 0});
    const std::string system =
        sparse + variable(1, 1, 2, "t", {104, 105}) + variable(0, 3, 1, "b", {1, 2, -3});
    EXPECT_EQ(read(system), sample);
    EXPECT_EQ(read(variable(0, 3, 3, "K", denseByColumns)), sample);
    EXPECT_THAT(rhsIn(save(system)), ElementsAre(1, 2, -3));
    expectCutsRefused(sparse);
    refused(variable(2, 1, 4, "K", {1, 1, 0, 0}), " complex");
  }
}

TEST_F(BinaryFormats, HypresBinaryFilesAreNamed) {
  save(packed<std::uint64_t>({1, 4, 8, 3, 3, 5, 5, 0, 2, 0, 2}), "A.00000.bin");
  for (const char* name : {"A", "A.00000.bin"})
    expectError([&] { systemIn(path(name)); }, "hypre's binary format");
}

std::string npy(const std::string& type, const std::string& shape, const std::string& data,
                const char* isFortran = "False") {
  const std::string header =
      text("{'descr': '", type, "', 'fortran_order': ", isFortran, ", 'shape': (", shape, "), }\n");
  return std::string("\x93NUMPY\1\0", 8) + packed<std::uint16_t>({static_cast<double>(header.size())}) +
         header + data;
}

TEST_F(BinaryFormats, Npy) {
  EXPECT_EQ(read(npy("<f8", "3, 3", packed<double>(denseByRows))), sample);
  EXPECT_EQ(read(npy(">f4", "3, 3", packed<float>(denseByColumns, true), "True")), sample);
  EXPECT_THAT(rhsIn(save(npy("<i2", "3,", packed<std::int16_t>({1, 300, -3})))), ElementsAre(1, 300, -3));
  EXPECT_THAT(rhsIn(save(npy("|u1", "3,", "\1\2\xFF"))), ElementsAre(1, 2, 255));
}

TEST_F(BinaryFormats, BadNpyFilesAreNamed) {
  const std::string data = packed<double>(denseByRows);
  expectCutsRefused(npy("<f8", "3, 3", data));
  refused(npy("<f8", "2, 3", data), " .*more data than the shape");
  refused(npy("<f8", "3000000, 3000000", data), " .*more than the file can hold");
  refused(npy("<f8", "3, 3, 1", data), " .*3 axes");
  refused(npy("<c16", "3,", data), " complex");
  refused(npy("|O", "", data), " .*save_npz");
  expectError([&] { parseArray(save(npy("<f8", "9,", data)), Numbers::whole); },
              "0.25 is not a whole number");
}

#ifdef POMMEL_HAS_LIBZIP

using Members = std::map<std::string, std::string>;

std::string zipped(const std::string& path, const Members& members, zip_int32_t method = ZIP_CM_DEFLATE) {
  zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (const auto& [name, bytes] : members) {
    zip_source_t* source = zip_source_buffer(archive, bytes.data(), bytes.size(), 0);
    zip_set_file_compression(archive, zip_file_add(archive, (name + ".npy").c_str(), source, 0), method, 0);
  }
  EXPECT_EQ(zip_close(archive), 0);
  return path;
}

std::string integers(const List& list) {
  return npy("<i4", text(list.size(), ','), packed<std::int32_t>(list));
}

Members sparse(const std::string& format, const std::string& dataShape, const List& data, Members others) {
  others.insert({{"format", npy("|S3", "", format)},
                 {"shape", integers({3, 3})},
                 {"data", npy("<f8", dataShape, packed<double>(data))}});
  return others;
}

TEST_F(BinaryFormats, EverySciPyStorage) {
  const Members compressed{{"indptr", integers(rowStarts)}, {"indices", integers(sampleIndices)}};
  for (const Members& members :
       {sparse("csr", "5,", valuesByRows, compressed), sparse("csc", "5,", valuesByColumns, compressed),
        sparse("coo", "5,", valuesByRows,
               {{"row", integers({0, 0, 1, 2, 2})}, {"col", integers(sampleIndices)}}),
        sparse("bsr", "1, 3, 3", denseByRows, {{"indptr", integers({0, 1})}, {"indices", integers({0})}}),
        sparse("dia", "3, 3", {2, 9, 9, 4, -1.5, 8, 9, 9, 0.25}, {{"offsets", integers({-2, 0, 2})}})})
    EXPECT_EQ(systemIn(zipped(path("K.npz"), members)), sample) << members.at("format");
}

TEST_F(BinaryFormats, NpzVariables) {
  const std::string file = zipped(path("all.npz"), {{"A", npy("<f8", "3, 3", packed<double>(denseByRows))},
                                                    {"rhs", integers({1, 2, -3})},
                                                    {"x", integers({7, 8, 9})}});
  EXPECT_EQ(systemIn(file), sample);
  EXPECT_THAT(rhsIn(file), ElementsAre(1, 2, -3));
  EXPECT_THAT(rhsIn(file + ":x"), ElementsAre(7, 8, 9));
  expectError(
      [&] {
        systemIn(zipped(file, {{"K", npy("|O", "", "")}, {"b", integers({1})}}));
      },
      "npz:K: .*save_npz");
}

TEST_F(BinaryFormats, BadNpzFilesAreNamed) {
  Members members = sparse("csr", "5,", valuesByRows, {{"indptr", integers(rowStarts)}});
  expectError([&] { systemIn(zipped(path("K.npz"), members)); }, "K.npz: .*\"indices\" is missing");
  members["indices"] = integers({0, 2});
  expectError([&] { systemIn(zipped(path("K.npz"), members)); }, "indices has 2 entries");
  members["indices"] = integers(sampleIndices);
  zipped(path("K.npz"), members, ZIP_CM_STORE);
  expectCutsRefused(load("K.npz"), 4, 0, 7);
  refused(replaced(load("K.npz"), packed<double>({0.25}), packed<double>({0.5})), "data: .*damaged");
}

#else
TEST_F(BinaryFormats, NpzNeedsLibzip) { refused("PK\3\4", " .*without libzip"); }
#endif

#ifdef POMMEL_HAS_MATIO

matvar_t* denseVariable(const char* name, std::size_t rows, List values) {
  std::array<std::size_t, 2> size{rows, values.size() / rows};
  return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, size.data(), values.data(), 0);
}

matvar_t* sparseVariable(const char* name) {
  std::array<std::size_t, 2> size{3, 3};
  std::vector<mat_uint32_t> rows(sampleIndices.begin(), sampleIndices.end());
  std::vector<mat_uint32_t> starts(rowStarts.begin(), rowStarts.end());
  List values = valuesByColumns;
  mat_sparse_t parts{5, rows.data(), 5, starts.data(), 4, 5, values.data()};
  return Mat_VarCreate(name, MAT_C_SPARSE, MAT_T_DOUBLE, 2, size.data(), &parts, 0);
}

class MatFiles : public Reading, public testing::WithParamInterface<std::pair<mat_ft, matio_compression>> {
 protected:
  void SetUp() override {
    Reading::SetUp();
    mat_t* file = Mat_CreateVer(path("probe.mat").c_str(), nullptr, GetParam().first);
    if (file == nullptr) GTEST_SKIP() << "this matio was built without HDF5";
    Mat_Close(file);
  }

  std::string saved(const std::vector<matvar_t*>& variables) const {
    mat_t* file = Mat_CreateVer(path("K.mat").c_str(), nullptr, GetParam().first);
    for (matvar_t* variable : variables) {
      EXPECT_EQ(Mat_VarWrite(file, variable, GetParam().second), 0);
      Mat_VarFree(variable);
    }
    Mat_Close(file);
    return path("K.mat");
  }
};

TEST_P(MatFiles, TheObviousVariableIsTaken) {
  const std::string file =
      saved({denseVariable("n", 1, {3}), denseVariable("x", 1, {7, 8, 9}), sparseVariable("K"),
             denseVariable("D", 3, denseByColumns), denseVariable("b", 3, {1, 2, -3})});
  EXPECT_EQ(systemIn(file), sample);
  EXPECT_EQ(systemIn(file + ":D"), sample);
  EXPECT_THAT(rhsIn(file), ElementsAre(1, 2, -3));
  EXPECT_THAT(rhsIn(file + ":x"), ElementsAre(7, 8, 9));
  expectError(
      [&] {
        systemIn(saved({sparseVariable("A"), sparseVariable("M")}));
      },
      "A \\(3 x 3, sparse\\), M .*K.mat:A");
}

TEST_P(MatFiles, FieldsOfAStructureAreVariables) {
  const std::array<const char*, 3> fields{"A", "b", nullptr};
  std::array<std::size_t, 2> size{1, 1};
  matvar_t* problem = Mat_VarCreateStruct2("Problem", 2, size.data(), fields.data());
  Mat_VarSetStructFieldByName(problem, "A", 0, sparseVariable("A"));
  Mat_VarSetStructFieldByName(problem, "b", 0, denseVariable("b", 3, {1, 2, -3}));
  const std::string file = saved({problem});
  EXPECT_EQ(systemIn(file), sample);
  EXPECT_THAT(rhsIn(file + ":Problem.b"), ElementsAre(1, 2, -3));
}

TEST_P(MatFiles, TruncationIsNoticed) {
  saved({sparseVariable("K")});
  const std::string whole = load("K.mat");
  expectCutsRefused(whole, 0, 0, 1 + whole.size() / 100);
}

INSTANTIATE_TEST_SUITE_P(Versions, MatFiles,
                         testing::Values(std::pair(MAT_FT_MAT5, MAT_COMPRESSION_NONE),
                                         std::pair(MAT_FT_MAT5, MAT_COMPRESSION_ZLIB),
                                         std::pair(MAT_FT_MAT73, MAT_COMPRESSION_ZLIB)));

TEST_F(BinaryFormats, AMatVariableMustHaveTheValuesThatItStates) {
  const auto withRows = [](double rows, double matlabClass = 6) {
    return "MATLAB 5.0 MAT-file" + std::string(105, ' ') + std::string("\0\1IM", 4) +
           packed<std::int32_t>({14, 64, 6, 8, matlabClass, 0, 5, 8, rows, 1, 0x10001, 'b', 9, 16}) +
           packed<double>({1, 2});
  };
  EXPECT_EQ(read(withRows(2)), (Rows{{1}, {2}}));
  for (const double rows : {1.0, 3.0, 2e9}) refused(withRows(rows), " .*more or fewer values");
  const double cellArray = 1;
  refused(withRows(2e9, cellArray), " .*more or fewer values");
}

#else
TEST_F(BinaryFormats, MatFilesNeedMatio) { refused("MATLAB 5.0 MAT-file", " .*without matio"); }
#endif

}  // namespace
}  // namespace Pommel::IO::Testing
