// Teko's side of the benchmark: SIMPLE, LSC and LU2x2 with MueLu inside and Belos outside.
//
// Pommel lends only what helps the peer: a fast split into blocks, with empty matrices for absent ones, and
// the repaired KLU2 for MueLu's coarse grids.
#include <Teko_BlockUpperTriInverseOp.hpp>
#include <Teko_ImplicitLinearOp.hpp>
#include <Teko_InvLSCStrategy.hpp>
#include <Teko_InverseLibrary.hpp>
#include <Teko_LSCPreconditionerFactory.hpp>
#include <Teko_LU2x2PreconditionerFactory.hpp>
#include <Teko_SIMPLEPreconditionerFactory.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>

#include "pommel/benchmark/measure.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/stratimikos/enable.hpp"

namespace Pommel::Benchmark {
namespace {

using Teko::LinearOp;

/// MueLu's Thyra operator ignores alpha and beta, and throws on a vector that is not a multivector.
class Repaired : public Teko::ImplicitLinearOp {
 public:
  explicit Repaired(const LinearOp& inverse)
      : inverse_(inverse),
        x_(makeThyraVectors(inverse->domain(), 1)),
        y_(makeThyraVectors(inverse->range(), 1)) {}

  Teko::VectorSpace range() const override { return inverse_->range(); }
  Teko::VectorSpace domain() const override { return inverse_->domain(); }
  void implicitApply(const Teko::MultiVector& x, Teko::MultiVector& y, double alpha,
                     double beta) const override {
    x_->assign(*x);
    inverse_->apply(Thyra::NOTRANS, *x_, y_.ptr(), 1, 0);
    if (beta != 0) return Teko::update(alpha, y_, beta, y);
    y->assign(*y_);
    if (alpha != 1) y->scale(alpha);
  }

 private:
  LinearOp inverse_;
  Teko::MultiVector x_;
  Teko::MultiVector y_;
};

class RepairedFactory : public Teko::InverseFactory {
 public:
  explicit RepairedFactory(RCP<Teko::InverseFactory> factory) : factory_(std::move(factory)) {}

  using Teko::InverseFactory::buildInverse;
  using Teko::InverseFactory::rebuildInverse;
  Teko::InverseLinearOp buildInverse(const LinearOp& a) const override {
    return make<Repaired>(factory_->buildInverse(a));
  }
  void rebuildInverse(const LinearOp& a, Teko::InverseLinearOp& inverse) const override {
    inverse = buildInverse(a);
  }
  RCP<const Task> getParameterList() const override { return factory_->getParameterList(); }
  std::string toString() const override { return factory_->toString(); }

 private:
  RCP<Teko::InverseFactory> factory_;
};

/// Builds the task's preconditioner from the entries "Velocity", "Pressure" and "Third" of its library.
class Recipe {
 public:
  Recipe(const Task& task, const RCP<Stratimikos::DefaultLinearSolverBuilder>& builder, LinearOp mass)
      : task_(task),
        library_(Teko::InverseLibrary::buildFromParameterList(task.sublist("library"), builder)),
        mass_(std::move(mass)) {}

  LinearOp build(Teko::BlockedLinearOp k) const {
    const auto& method = task_.get<std::string>("method");
    if (method == "triangular") return threeFields(k);
    RCP<Teko::BlockPreconditionerFactory> factory;
    if (method == "SIMPLE") {
      factory = make<Teko::NS::SIMPLEPreconditionerFactory>(inner("Velocity"), inner("Pressure"), 1.0);
    } else if (method == "LSC") {
      const auto strategy = make<Teko::NS::InvLSCStrategy>(inner("Velocity"), inner("Pressure"), false);
      if (!mass_.is_null()) strategy->setMassMatrix(mass_);
      factory = make<Teko::NS::LSCPreconditionerFactory>(strategy);
      // Teko takes an empty matrix for a stabilisation, and then aborts on two ranks.
      k = Teko::toBlockedLinearOp(
          LinearOp(Thyra::block2x2(block(k, 0, 0), block(k, 0, 1), block(k, 1, 0),
                                   Thyra::zero(block(k, 1, 1)->range(), block(k, 1, 1)->domain()))));
    } else {
      LinearOp velocity = invert("Velocity", block(k, 0, 0));
      LinearOp schur = schurInverse(k);
      const auto lu = make<Teko::LU2x2PreconditionerFactory>(velocity, schur);
      lu->setFullLDU(false);
      factory = lu;
    }
    const auto state = factory->buildPreconditionerState();
    return factory->buildPreconditionerOperator(k, dynamic_cast<Teko::BlockPreconditionerState&>(*state));
  }

 private:
  static LinearOp block(const Teko::BlockedLinearOp& k, int i, int j) { return Teko::getBlock(i, j, k); }
  RCP<Teko::InverseFactory> inner(const std::string& label) const {
    return make<RepairedFactory>(library_->getInverseFactory(label));
  }
  LinearOp invert(const std::string& label, const LinearOp& a) const { return inner(label)->buildInverse(a); }

  /// The pressure mass matrix, with Cahouet and Chabard's Laplacian if there is a reaction.
  LinearOp schurInverse(const Teko::BlockedLinearOp& k) const {
    LinearOp inverse = invert("Third", mass_);
    if (task_.isParameter("reaction")) {
      const LinearOp laplacian = Teko::explicitMultiply(block(k, 1, 0), block(k, 0, 1));
      inverse = Teko::add(inverse,
                          Thyra::scale<double>(task_.get<double>("reaction"), invert("Pressure", laplacian)));
    }
    return Thyra::scale<double>(-1, inverse);
  }

  /// For unit viscosity the first Schur complement is near the identity. The second is near the arrow's last
  /// block, or the chain's C·Cᵀ.
  LinearOp threeFields(Teko::BlockedLinearOp& k) const {
    const LinearOp last =
        task_.get<bool>("chain")
            ? Thyra::scale<double>(-1,
                                   invert("Third", Teko::explicitMultiply(block(k, 2, 1), block(k, 1, 2))))
            : invert("Velocity", block(k, 2, 2));
    Teko::BlockedLinearOp upper = Teko::getUpperTriBlocks(k);
    return Teko::createBlockUpperTriInverseOp(
        upper, {invert("Velocity", block(k, 0, 0)), Teko::identity(block(k, 1, 1)->range()), last});
  }

  Task task_;
  RCP<Teko::InverseLibrary> library_;
  LinearOp mass_;
};

/// Translations and rotations in space. The first field's components are interleaved, and each unknown has
/// its node's point.
RCP<MultiVector> rigidBodyModes(const Dump& dump) {
  const Layout layout(dump.comm(), dump.read<int>("fields").at(0));
  const std::vector<double> points = dump.read<double>("coordinates");
  const std::size_t size = layout.size();
  std::vector<double> modes(6 * size);
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t own = i % 3;
    const std::size_t next = (i + 1) % 3;
    const std::size_t last = (i + 2) % 3;
    modes[own * size + i] = 1;
    modes[(3 + next) * size + i] = points[3 * i + last];
    modes[(3 + last) * size + i] = -points[3 * i + next];
  }
  return IO::makeVectors(layout.map(), 6, modes);
}

/// The corpus numbers it as K, and negates it as its own constraint rows need.
LinearOp pressureMass(const Task& task, const Dump& dump) {
  const auto& name = task.get<std::string>("mass");
  if (name.empty()) return {};
  const RCP<const CrsMatrix> matrix = dump.readMatrix(name);
  if (!task.isParameter("weight")) return asThyra(matrix);
  const std::vector<int> labels = dump.labels();
  const MatrixPtr block = split(*viewOf(*matrix), {labels.begin(), labels.end()}, 2)->block(1, 1);
  return toThyra(*singleBlock(scaled(task.get<double>("weight"), block)), false);
}

IO::Json solveWithTeko(const Task& given, const Dump& dump) {
  Task task = given;
  if (task.isParameter("modes"))
    task.sublist("library").sublist("Velocity").set("Nullspace", rigidBodyModes(dump));
  const auto builder = make<Stratimikos::DefaultLinearSolverBuilder>();
  enable(*builder);
  builder->setParameterList(make<Task>(task.sublist("outer")));
  const auto belos = builder->createLinearSolveStrategy("");
  belos->setVerbLevel(Teuchos::VERB_NONE);

  const Meter meter(dump.comm());
  const auto& method = task.get<std::string>("method");
  const RCP<const CrsMatrix> matrix = dump.readMatrix("K");
  const Recipe recipe(task, builder, pressureMass(task, dump));
  const Vector values = copyToDevice(dump.read<double>("b"));
  const int fieldCount = method == "triangular" ? 3 : 2;
  Buffer<int> labels;
  for (const int label : dump.labels()) labels.push_back(std::min(label, fieldCount - 1));

  int iterations = 0;
  IO::Json result = meter.measure(task.get<double>("limit"), [&] {
    const LinearOp k = toThyra(*split(*viewOf(*matrix), labels, fieldCount), true);
    arena::trim();
    const Layout layout(dump.comm(), length(values));
    const auto b = makeThyraVectors(k->range(), 1);
    const auto x = makeThyraVectors(k->domain(), 1);
    writeColumn(*b, 0, layout, 1, values, 0);
    x->assign(0);
    const auto solver = belos->createOp();
    Thyra::initializePreconditionedOp<double>(
        *belos, k, Thyra::rightPrec(recipe.build(Teko::toBlockedLinearOp(k))), solver.ptr());
    // GMRES's own estimate can drift from the true residual: go on until that is small too.
    const auto residual = makeThyraVectors(k->range(), 1);
    const double goal = task.get<double>("tolerance") * Teko::norm_2(b, 0);
    for (int round = 0; round < 5 && iterations < 1000; ++round) {
      const auto status = solver->solve(Thyra::NOTRANS, *b, x.ptr());
      iterations += status.extraParameters->get<int>("Belos/Iteration Count");
      residual->assign(*b);
      k->apply(Thyra::NOTRANS, *x, residual.ptr(), -1, 1);
      if (Teko::norm_2(residual, 0) <= goal) break;
    }
    readColumn(*x, 0, layout, values);
  });
  const Values x = copyToHost(values);
  dump.write("x", std::vector<double>(x.begin(), x.end()));
  return result.set("iterations", iterations);
}

}  // namespace
}  // namespace Pommel::Benchmark

int main(int argc, char** argv) {
  return Pommel::Benchmark::runTask(argc, argv, Pommel::Benchmark::solveWithTeko);
}
