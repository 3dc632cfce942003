#pragma once

#include <Teuchos_DefaultMpiComm.hpp>
#include <cmath>
#include <map>
#include <sstream>

#include "../../io/test/scratch.hpp"
#include "pommel/cli/arguments.hpp"
#include "pommel/cli/cli.hpp"
#include "pommel/io/parse.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel::Cli::Testing {

using IO::Testing::general;
using testing::HasSubstr;
using testing::Not;

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// [A Bᵀ; B 0] with A = diag(2, 3, 4, 5) and B = [1 1 0 0; 0 0 1 −1].
inline const std::string smallPair =
    general +
    "6 6 12\n1 1 2\n2 2 3\n3 3 4\n4 4 5\n5 1 1\n5 2 1\n6 3 1\n6 4 -1\n1 5 1\n2 5 1\n3 6 1\n4 6 -1\n";
/// Its product with (1, …, 6).
inline const std::string smallRhs = "7\n11\n18\n14\n3\n-1\n";

/// What rank 0 printed, on every rank.
struct Outcome {
  int status;
  std::string out;
  std::string errors;

  /// A number in the JSON report; NaN if it is absent.
  double number(const std::string& key) const {
    const std::size_t at = out.find('"' + key + "\": ");
    return at == std::string::npos ? std::nan("") : std::stod(out.substr(at + key.size() + 4));
  }
};

using Record = std::map<std::string, std::string>;

/// Runs the command in this process. Files are in rank 0's directory.
class CommandFixture : public IO::Testing::Scratch {
 protected:
  Outcome pommel(const Words& words, bool terminal = false) const {
    std::ostringstream out;
    std::ostringstream errors;
    const int status = run(words, comm_, out, errors, terminal);
    if (!isRoot()) {
      EXPECT_EQ(out.str() + errors.str(), "");
    }
    return {status, fromRoot(out.str()), fromRoot(errors.str())};
  }

  /// Expects exit status 0.
  Outcome succeed(const Words& words) const {
    Outcome outcome = pommel(words);
    EXPECT_EQ(outcome.status, 0) << joined(words, " ") << '\n' << outcome.out << outcome.errors;
    EXPECT_EQ(outcome.errors, "");
    return outcome;
  }

  void expectRefusal(const Words& words, const std::string& cause) const {
    SCOPED_TRACE(joined(words, " "));
    const Outcome outcome = pommel(words);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_EQ(outcome.out, "");
    EXPECT_THAT(outcome.errors, HasSubstr(cause));
    EXPECT_EQ(std::count(outcome.errors.begin(), outcome.errors.end(), '\n'), 1);
  }

  bool isRoot() const { return comm_->getRank() == 0; }
  std::string fromRoot(std::string words) const {
    broadcast(comm_, 0, words);
    return words;
  }
  std::string file(const std::string& name) const { return fromRoot(path(name)); }
  std::string write(const std::string& name, const std::string& content) const {
    return fromRoot(save(content, name));
  }
  std::string read(const std::string& name) const { return fromRoot(load(name)); }

  std::vector<Record> readCsv(const std::string& name) const {
    std::vector<Words> lines;
    std::istringstream in(read(name));
    for (std::string line; std::getline(in, line);) {
      Words& cells = lines.emplace_back(1);
      bool quoted = false;
      for (const char letter : line) {
        if (letter == '"') {
          quoted = !quoted;
        } else if (letter == ',' && !quoted) {
          cells.emplace_back();
        } else if (letter != '\r') {
          cells.back() += letter;
        }
      }
    }
    std::vector<Record> records;
    for (std::size_t i = 1; i < lines.size(); ++i) {
      Record& record = records.emplace_back();
      for (std::size_t j = 0; j < lines[0].size(); ++j) record[lines[0][j]] = lines[i].at(j);
    }
    return records;
  }

  void expectValues(const std::string& name, const std::vector<double>& values) const {
    if (!isRoot()) return;
    EXPECT_THAT(IO::parseArray(path(name)).values, testing::Pointwise(testing::DoubleNear(1e-6), values));
  }

  /// ‖b − K·x‖/‖b‖ from the files alone, with b = K·1 if `rhs` is empty.
  double residualOf(const std::string& matrix, const std::string& rhs, const std::string& solution) const {
    if (!isRoot()) return sumAll(comm_, 0.0);
    const IO::SerialMatrix k = IO::parseMatrix(matrix);
    const std::vector<double> x = IO::parseArray(solution).values;
    std::vector<double> b = rhs.empty() ? std::vector<double>(k.rowCount) : IO::parseArray(rhs).values;
    double residual = 0;
    double size = 0;
    for (int i = 0; i < k.rowCount; ++i) {
      double product = 0;
      for (std::size_t at = k.offsets[i]; at < k.offsets[i + 1]; ++at) {
        product += k.values[at] * x.at(k.columns[at]);
        if (rhs.empty()) b[i] += k.values[at];
      }
      residual += std::pow(b[i] - product, 2);
      size += b[i] * b[i];
    }
    return sumAll(comm_, std::sqrt(residual / size));
  }

 private:
  Comm comm_ = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD));
};

}  // namespace Pommel::Cli::Testing
