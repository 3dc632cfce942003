// A lid-driven cavity on a staggered grid of n × n cells, as a model for NOX and LOCA.
#pragma once

#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <array>
#include <iostream>

#include "pommel/pommel.hpp"

namespace Example {

using Teuchos::RCP;
using Id = Pommel::GlobalOrdinal;
using Extraction = Thyra::TpetraOperatorVectorExtraction<double, Pommel::LocalOrdinal, Id, Pommel::Node>;
using SolverFactory = RCP<const Thyra::LinearOpWithSolveFactoryBase<double>>;

constexpr Id n = 48;
constexpr double h = 1.0 / n;
constexpr double usualReynolds = 100;

/// A value with its derivatives by the unknowns, so that the equations also give their Jacobian.
struct Dual {
  double value = 0;
  std::map<Id, double> derivatives{};
};
inline Dual operator*(double factor, Dual a) {
  a.value *= factor;
  for (auto& item : a.derivatives) item.second *= factor;
  return a;
}
inline Dual operator+(Dual a, const Dual& b) {
  a.value += b.value;
  for (const auto& [id, derivative] : b.derivatives) a.derivatives[id] += derivative;
  return a;
}
inline Dual operator-(const Dual& a, const Dual& b) { return a + -1 * b; }
inline Dual operator*(const Dual& a, const Dual& b) {
  return {a.value * b.value, (b.value * a + a.value * b).derivatives};
}

/// Each cell holds three unknowns: the velocities on its left and lower sides, and its pressure.
class Equations {
 public:
  Equations(const Teuchos::ArrayRCP<const double>& x, double reynolds) : x_(x), viscosity_(1 / reynolds) {}

  Dual residual(Id row) const {
    const Cell cell{row / 3 % n, row / 3 / n};
    const int c = static_cast<int>(row % 3);
    if (c == pressure) {
      return (1 / h) * (velocity(0, cell) - velocity(0, moved(cell, 0, 1)) + velocity(1, cell) -
                        velocity(1, moved(cell, 1, 1)));
    }
    if (cell[c] == 0) return unknown(c, cell);
    Dual balance = unknown(pressure, cell) - unknown(pressure, moved(cell, c, -1));
    for (const int d : {0, 1}) balance = balance + flux(c, d, moved(cell, d, 1)) - flux(c, d, cell);
    return (1 / h) * balance;
  }

 private:
  using Cell = std::array<Id, 2>;
  static constexpr int pressure = 2;

  static Cell moved(Cell cell, int axis, int steps) {
    cell[axis] += steps;
    return cell;
  }
  Dual unknown(int field, const Cell& cell) const {
    const Id id = 3 * (cell[1] * n + cell[0]) + field;
    return {x_[id], {{id, 1}}};
  }

  /// Component c. Beyond a wall it is mirrored, so that its mean is the wall's speed.
  Dual velocity(int c, const Cell& cell) const {
    if (cell[c] <= 0 || cell[c] >= n) return {};
    const Id across = cell[1 - c];
    if (across >= 0 && across < n) return unknown(c, cell);
    const double wall = c == 0 && across == n ? 1 : 0;
    return Dual{2 * wall} - unknown(c, moved(cell, 1 - c, across < 0 ? 1 : -1));
  }

  /// Of momentum c in the direction d, between `cell` and the one before it.
  Dual flux(int c, int d, const Cell& cell) const {
    const Dual here = velocity(c, cell);
    const Dual before = velocity(c, moved(cell, d, -1));
    const Dual wind = velocity(d, cell) + velocity(d, moved(cell, c, -1));
    return 0.25 * (wind * (here + before)) - (viscosity_ / h) * (here - before);
  }

  Teuchos::ArrayRCP<const double> x_;
  double viscosity_;
};

/// Its one parameter is the Reynolds number.
class Cavity : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  Cavity(const Pommel::Comm& comm, SolverFactory factory)
      : map_(Teuchos::rcp(new Pommel::Map(3 * n * n, 0, comm))),
        space_(Thyra::tpetraVectorSpace<double>(map_)),
        factory_(std::move(factory)) {}

  RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }
  RCP<const Thyra::VectorSpaceBase<double>> get_p_space(int /*index*/) const override {
    return Thyra::defaultSpmdVectorSpace<double>(1);
  }
  InArgs<double> getNominalValues() const override { return createInArgs(); }
  SolverFactory get_W_factory() const override { return factory_; }

  RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    constexpr int longestRow = 11;
    const auto jacobian = Teuchos::rcp(new Pommel::CrsMatrix(map_, longestRow));
    const Equations atRest(Teuchos::ArrayRCP<double>(3 * n * n, 0.0), usualReynolds);
    for (Id row = map_->getMinGlobalIndex(); row <= map_->getMaxGlobalIndex(); ++row) {
      for (const auto& [column, entry] : atRest.residual(row).derivatives)
        jacobian->insertGlobalValues(row, 1, &entry, &column);
    }
    jacobian->fillComplete();
    return Thyra::createLinearOp(RCP<Pommel::TpetraOperator>(jacobian), space_, space_);
  }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> arguments;
    arguments.setModelEvalDescription(description());
    arguments.set_Np(1);
    arguments.setSupports(IN_ARG_x);
    return {arguments};
  }

 private:
  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> arguments;
    arguments.setModelEvalDescription(description());
    arguments.set_Np_Ng(1, 0);
    arguments.setSupports(OUT_ARG_f);
    arguments.setSupports(OUT_ARG_W_op);
    return {arguments};
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    // To keep the example short, each rank gets all of x, and not just the values next to its own.
    Pommel::MultiVector x(
        Teuchos::rcp(new Pommel::Map(3 * n * n, 0, map_->getComm(), Tpetra::LocallyReplicated)), 1);
    x.doImport(*Extraction::getConstTpetraVector(in.get_x()),
               Tpetra::Import<Pommel::LocalOrdinal, Id, Pommel::Node>(map_, x.getMap()), Tpetra::INSERT);
    const Equations equations(x.getData(0),
                              in.get_p(0).is_null() ? usualReynolds : Thyra::get_ele(*in.get_p(0), 0));
    const RCP<Thyra::VectorBase<double>> f = out.get_f();
    RCP<Pommel::CrsMatrix> jacobian;
    if (!out.get_W_op().is_null()) {
      jacobian = Teuchos::rcp_dynamic_cast<Pommel::CrsMatrix>(Extraction::getTpetraOperator(out.get_W_op()));
      jacobian->resumeFill();
    }
    for (Id row = map_->getMinGlobalIndex(); row <= map_->getMaxGlobalIndex(); ++row) {
      const Dual residual = equations.residual(row);
      if (!f.is_null()) Extraction::getTpetraVector(f)->replaceGlobalValue(row, residual.value);
      if (jacobian.is_null()) continue;
      for (const auto& [column, entry] : residual.derivatives)
        jacobian->replaceGlobalValues(row, 1, &entry, &column);
    }
    if (!jacobian.is_null()) jacobian->fillComplete();
  }

  RCP<const Pommel::Map> map_;
  RCP<const Thyra::VectorSpaceBase<double>> space_;
  SolverFactory factory_;
};

/// The cavity, with the linear solver that an XML file describes.
inline RCP<Thyra::ModelEvaluator<double>> makeCavity(const std::string& linearXml, const Pommel::Comm& comm) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  Pommel::enable(builder);  // The one line that an application adds.
  builder.setParameterList(Teuchos::parameterList(Pommel::readXml(linearXml, comm)));
  const auto factory = builder.createLinearSolveStrategy("");
  factory->setVerbLevel(Teuchos::VERB_NONE);
  return Teuchos::rcp(new Cavity(comm, factory));
}

/// The exit status of a program that passes its two XML files to `solve`.
inline int run(const std::string& usage, int argc, char** argv,
               bool (*solve)(const std::string&, const std::string&, const Pommel::Comm&)) {
  const Pommel::Comm comm = Tpetra::getDefaultComm();
  try {
    if (argc != 3) throw Pommel::Error("usage: " + usage);
    return solve(argv[1], argv[2], comm) ? 0 : 1;
  } catch (const std::exception& error) {
    if (comm->getRank() == 0) std::cerr << error.what() << '\n';
    return 2;
  }
}

}  // namespace Example
