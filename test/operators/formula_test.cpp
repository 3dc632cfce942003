// With exact inner solves, the operator that Teko builds is P⁻¹·J, for each method's P and the row signs J.
#include "support/checks.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

using Formula = std::function<Dense(const Saddle&)>;
constexpr double alpha = 0.7;
constexpr double beta = 0.4;

/// The blocks that are drawn as zero are absent, zero in one of three ways, or a stabilisation.
struct Variant {
  Traits traits;
  ZeroBlock zero;
  bool flat;
};
const std::vector<Variant> variants{{{false, false, false}, ZeroBlock::Absent, false},
                                    {{true, false, false}, ZeroBlock::ZeroOperator, false},
                                    {{false, true, false}, ZeroBlock::EmptyMatrix, false},
                                    {{true, true, true}, ZeroBlock::Absent, false},
                                    {{false, false, false}, ZeroBlock::StoredZeros, false},
                                    {{false, false, true}, ZeroBlock::ZeroOperator, false},
                                    {{true, true, false}, ZeroBlock::Absent, true},
                                    {{false, false, true}, ZeroBlock::Absent, true}};

Dense suppliedWeight(const Saddle& s) {
  Random random(99);
  return randomDefinite(s.sizes[1], random);
}

/// Runs through all variants and all row signs, and on several ranks through a sample. Their pairing and the
/// sample depend on the case.
void expectFormula(Pattern pattern, const std::string& settings, const Formula& formula) {
  const auto turn = static_cast<unsigned>(settings.size()) + static_cast<unsigned>(pattern);
  const auto stride = static_cast<unsigned>(rankCount() * rankCount());
  for (unsigned v = turn % std::min(stride, 8U); v < variants.size(); v += stride) {
    SCOPED_TRACE(text(settings, ", pattern ", static_cast<int>(pattern), ", variant ", v));
    const Saddle s(pattern, turn + v, variants[v].traits);
    const auto sign = [&](unsigned field) { return ((v + turn) >> field & 1U) != 0 ? -1.0 : 1.0; };
    const Dense signs = s.perField({sign(0), sign(1), sign(2)});
    FieldDistributions fields = s.evenFields();
    Auxiliary auxiliary;
    auxiliary.setMatrix("Schur Complement", distribute(suppliedWeight(s), fields[1]));
    ParameterList library = asMain("Inner=Exact;" + settings);
    LinearOp k;
    if (variants[v].flat) {
      library.sublist("Main").set("Block Sizes", s.blockSizes());
      const auto owner = [&](int i) {
        const int f = i < s.offset(1) ? 0 : (i < s.offset(2) ? 1 : 2);
        return (i - s.offset(f)) * rankCount() / s.sizes[f];
      };
      fields = {Distribution(s.size(), owner)};
      k = matrixOp(signs * s.k, fields[0], fields[0]);
    } else {
      k = s.blocked(signs * s.k, fields, variants[v].zero);
    }
    Random random(v);
    const Dense x = randomDense(s.size(), 2, random);
    const Dense y = randomDense(s.size(), 2, random);
    const Dense computed =
        applied(TekoInverse(library, k, auxiliary.handler()).op(), fields, x, -1.7, 0.3, y);
    EXPECT_LT(relativeError(computed, -1.7 * inverse(formula(s)) * signs * x + 0.3 * y), 1e-10);
  }
}

void expectShiftSplitting(const std::vector<Pattern>& patterns, const std::string& settings,
                          const Formula& omega) {
  for (const Pattern pattern : patterns) {
    for (const std::string application : {"Factored", "Constraints First", "Leading First"}) {
      if (pattern == Pattern::General && application == "Constraints First") continue;
      expectFormula(pattern, text(settings, "; Alpha=0.7; Application=", application),
                    [&](const Saddle& s) { return 0.5 * (omega(s) + s.k); });
    }
  }
}

Dense sparseSchur(const Saddle& s) {
  return s.block(1, 1) - s.block(1, 0) * inverse(diagonalPart(s.block(0, 0))) * s.block(0, 1);
}

const std::map<std::string, Formula> weights{
    {"Identity", [](const Saddle& s) { return identity(s.sizes[1]); }},
    {"BBt", [](const Saddle& s) { return -s.block(1, 0) * s.block(0, 1); }},
    {"Diagonal", [](const Saddle& s) { return diagonalPart(sparseSchur(s)); }},
    {"Product", sparseSchur},
    {"Supplied", suppliedWeight}};

TEST(Formula, Ss) {
  expectShiftSplitting({Pattern::Pair, Pattern::Arrow, Pattern::Chain, Pattern::General}, "Type=Pommel SS",
                       [](const Saddle& s) { return alpha * identity(s.size()); });
}

TEST(Formula, Rss) {
  expectShiftSplitting({Pattern::Pair, Pattern::Arrow, Pattern::Chain}, "Type=Pommel RSS",
                       [](const Saddle& s) {
                         return s.perField({0, alpha, alpha});
                       });
}

TEST(Formula, Gss) {
  expectShiftSplitting({Pattern::Pair, Pattern::Chain}, "Type=Pommel GSS; Beta=0.4", [](const Saddle& s) {
    return s.perField({alpha, s.fieldCount() == 2 ? beta : alpha, beta});
  });
}

TEST(Formula, DpssWithEveryWeight) {
  for (const auto& weight : weights) {
    expectShiftSplitting({Pattern::Pair, Pattern::Arrow},
                         "Type=Pommel DPSS; Weight Scale=0.3; Weight=" + weight.first, [&](const Saddle& s) {
                           return alpha * blockDiagonal({s.block(0, 0), 0.3 * weight.second(s),
                                                         s.fieldCount() == 3 ? s.block(2, 2) : Dense()});
                         });
  }
}

TEST(Formula, HssOnThreeFields) {
  for (const Pattern pattern : {Pattern::Arrow, Pattern::Chain, Pattern::General}) {
    expectFormula(pattern, "Type=Pommel HSS; Alpha=0.7", [](const Saddle& s) {
      const Dense shift = alpha * identity(s.size());
      return 0.5 / alpha * (shift + symmetricPart(s.k)) * (shift + skewPart(s.k));
    });
  }
}

TEST(Formula, AlternatingSplittingsOfAPair) {
  const auto expect = [](const std::string& type, bool hermitian, bool improved) {
    const auto formula = [&](const Saddle& s) {
      const Dense a = s.block(0, 0);
      const Dense first = alpha * identity(s.sizes[0]);
      const Dense second = alpha * identity(s.sizes[1]);
      return 0.5 / alpha *
             blockDiagonal(
                 {first + (hermitian ? symmetricPart(a) : a), second + (improved ? second : s.block(1, 1))}) *
             fromBlocks({{hermitian ? first + skewPart(a) : first, s.block(0, 1)},
                         {s.block(1, 0), improved ? Dense() : second}});
    };
    expectFormula(Pattern::Pair, "Alpha=0.7; Type=" + type, formula);
    expectFormula(Pattern::Pair, "Alpha=0.7; Inverse Type 1=Pommel Direct; Type=" + type, formula);
  };
  expect("Pommel HSS", true, false);
  expect("Pommel Deteriorated PSS", false, false);
  expect("Pommel Improved PSS", false, true);
  expect("Pommel Improved HSS", true, true);
}

/// P is written for the symmetric form, so for the positive form its second block row changes sign.
void expectAugmented(const std::string& settings, const std::string& weight, double eta, double epsilon,
                     double upper) {
  expectFormula(
      Pattern::Pair, text("Type=Pommel Augmented; Weight=", weight, ";", settings), [&](const Saddle& s) {
        const Dense w = weights.at(weight)(s);
        const Dense bt = s.block(0, 1);
        const Dense b = -s.block(1, 0);
        return s.perField({1, -1}) *
               fromBlocks({{s.block(0, 0) + eta * bt * inverse(w) * b, upper * bt}, {{}, epsilon * w}});
      });
}

TEST(Formula, AugmentedWithEveryWeight) {
  for (const auto& weight : weights) expectAugmented("Eta=2; Epsilon=0.3", weight.first, 2, 0.3, 1 - 2 * 0.3);
  expectAugmented("Eta=4", "Identity", 4, -0.25, 2);
}

TEST(Formula, AugmentedPresets) {
  expectAugmented("Preset=Huang; Tau=-0.6", "Identity", 1, -0.6, 1.6);
  expectAugmented("Preset=Huang Hat; Tau=4", "Diagonal", 4, -0.75, 4);
  expectAugmented("Preset=Rees-Greif; Tau=1.5", "Product", 1, 1, 1.5);
  expectAugmented("Preset=Greif-Schotzau", "Supplied", 1, 1, 0);
}

void expectRelaxation(const std::string& settings, const std::string& weight, double a, double b, double c) {
  expectFormula(Pattern::Pair, text(settings, "; Weight Scale=1.5; Weight=", weight), [&](const Saddle& s) {
    return fromBlocks({{a * s.block(0, 0), {}}, {b * s.block(1, 0), c * 1.5 * weights.at(weight)(s)}});
  });
}

TEST(Formula, IgsiWithEveryWeight) {
  for (const auto& weight : weights)
    expectRelaxation("Type=Pommel IGSI; Alpha=1.2; Beta=0.8; Gamma=3", weight.first, 1.2, 0.8, 3);
}

TEST(Formula, SpecialCasesOfIgsi) {
  expectRelaxation("Type=Pommel GSI; Alpha=1.2; Beta=-0.3", "Identity", 1.2, -0.3, 1.2);
  expectRelaxation("Type=Pommel SOR-Like; Omega=0.8", "BBt", 1.25, 1, 1.25);
  expectRelaxation("Type=Pommel GAOR; Omega=0.8; Tau=0.4", "Diagonal", 1.25, 0.5, 1.25);
  expectRelaxation("Type=Pommel GSOR; Omega=0.8; Tau=0.4", "Product", 1.25, 1, 2.5);
  expectRelaxation("Type=Pommel Uzawa; Tau=0.4", "Supplied", 1, 1, 2.5);
}

TEST(Formula, NoneIsTheIdentityWhateverTheSigns) {
  const Saddle s(Pattern::Pair, 1);
  const FieldDistributions fields = s.evenFields();
  const TekoInverse none(asMain("Type=Pommel None"), s.blocked(s.perField({1, -1}) * s.k, fields));
  EXPECT_EQ(relativeError(applied(none.op(), fields, sines(s.size(), 2)), sines(s.size(), 2)), 0);
}

}  // namespace
}  // namespace Pommel::Test
