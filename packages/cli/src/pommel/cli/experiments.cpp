#include "pommel/cli/experiments.hpp"

#include <array>

#include "pommel/base/error.hpp"

namespace Pommel::Cli {
namespace {

/// No flag of an experiment holds a semicolon.
Words flags(const std::string& list) { return split(list + ";--inner=exact", ';'); }

Experiment arrow() {
  // Tables 1 and 2. The paper's count i(j), step j of cycle i, is 30·(i − 1) + j here.
  struct Row {
    double viscosity;
    int size;
    std::array<const char*, 4> iterations;
    std::array<const char*, 4> residuals;
  };
  const std::vector<Row> rows{
      {0.1, 8, {"186", "4", "3", "89"}, {"9.7061e-07", "5.4733e-07", "5.7328e-07", "6.3789e-07"}},
      {0.1, 16, {"351", "5", "4", "175"}, {"9.7001e-07", "3.6912e-08", "4.0800e-08", "9.97071e-07"}},
      {0.1, 24, {"717", "5", "4", ""}, {"9.9045e-07", "6.3548e-08", "1.7903e-07", ""}},
      {0.01, 8, {"1406", "2", "2", "89"}, {"9.9691e-07", "4.3954e-07", "3.7612e-09", "8.8729e-07"}},
      {0.01, 16, {"2841", "2", "2", "183"}, {"9.9886e-07", "5.3702e-07", "7.4961e-09", "8.60139e-07"}},
      {0.01, 24, {"3708", "2", "2", ""}, {"9.9951e-07", "6.3462e-07", "1.2512e-08", ""}}};
  Experiment experiment{
      "stokes-arrow",
      "Izadkhah's experiment: left-preconditioned GMRES(30) to a true residual of 1e-6, Alpha = viscosity.\n"
      "The paper prints each dpss count one too low, and has no hss result at size 24.",
      {}};
  for (const Row& row : rows) {
    const std::string alpha = text(";--set=Alpha=", row.viscosity);
    const std::array<std::pair<std::string, std::string>, 4> columns{
        {{"none", "none"},
         {"dpss, Q = I", "dpss;--set=Weight=Identity" + alpha},
         {"dpss, Q = 0.001 BBt", "dpss;--set=Weight=BBt;--set=Weight Scale=0.001" + alpha},
         {"hss", "hss" + alpha}}};
    for (std::size_t k = 0; k < columns.size(); ++k) {
      experiment.trials.push_back(
          {text("viscosity ", row.viscosity, ", size ", row.size), columns[k].first,
           flags(text(
               "--size=", row.size, ";--viscosity=", row.viscosity,
               ";--side=left;--restart=30;--tol=1e-6;--max-iterations=5000;--method=", columns[k].second)),
           row.iterations[k], row.residuals[k]});
    }
  }
  return experiment;
}

Experiment chain() {
  Experiment experiment{
      "stokes-chain",
      "Wang and Zhang's experiment: right-preconditioned GMRES(5) to 1e-6, Alpha = 0.01, Beta = 0.001.\n"
      "Their tables were not available. They claim that gss beats ss and rss at every size.",
      {}};
  for (const int size : {16, 32, 64, 128}) {
    for (const std::string method : {"ss", "rss", "gss"}) {
      experiment.trials.push_back(
          {text("size ", size), method,
           flags(text("--size=", size, ";--restart=5;--tol=1e-6;--set=Alpha=0.01;--method=", method,
                      method == "gss" ? ";--set=Beta=0.001" : "")),
           "", ""});
    }
  }
  return experiment;
}

Experiment maxwell() {
  // Table 2: a row for each size, a column for each η.
  const std::array<int, 3> sizes{8, 16, 32};
  const std::array<double, 5> etas{0.1, 0.5, 2, 4, 6};
  const std::array<std::array<const char*, 5>, 3> published{
      {{"3", "3", "1", "1", "0.5"}, {"3", "2", "2", "1", "1"}, {"1", "0.5", "0.5", "0.5", "0.5"}}};
  Experiment experiment{
      "maxwell",
      "Augmentation with W = I and Epsilon = -1/Eta. BiCGSTAB runs to 1e-10; half an iteration counts as "
      "one.\n"
      "The paper's counts are to 1e-13, where they measure rounding. GMRES, to 1e-8, needs two for any b.",
      {}};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    for (std::size_t j = 0; j < etas.size(); ++j) {
      const std::string problem = text("size ", sizes[i], ", Eta ", etas[j]);
      const std::string common =
          text("--size=", sizes[i], ";--method=augmented;--set=Weight=Identity;--set=Eta=", etas[j]);
      experiment.trials.push_back(
          {problem, "BiCGSTAB", flags(common + ";--krylov=bicgstab;--tol=1e-10"), published[i][j], ""});
      experiment.trials.push_back(
          {problem, "GMRES, random b", flags(common + ";--rhs-kind=random;--tol=1e-8"), "", ""});
    }
  }
  return experiment;
}

}  // namespace

std::vector<Experiment> experiments() { return {arrow(), chain(), maxwell()}; }

}  // namespace Pommel::Cli
