#include "pommel/operators/operator.hpp"

#include <Thyra_MultiVectorBase.hpp>
#include <algorithm>

#include "pommel/base/error.hpp"
#include "pommel/operators/thyra_vectors.hpp"

namespace Pommel {

Operator::Operator(std::string label, Layout rows, Layout columns)
    : label_(std::move(label)), rows_(std::move(rows)), columns_(std::move(columns)) {}

bool Operator::isLinear() const {
  return std::all_of(parts_.begin(), parts_.end(), [](const auto& part) { return part.second->isLinear(); });
}

void Operator::collectWarnings(std::vector<std::string>& warnings) const {
  for (const auto& part : parts_) part.second->collectWarnings(warnings);
}

double Operator::factoredRows() const {
  double rows = 0;
  for (const auto& part : parts_) rows += part.second->factoredRows();
  return rows;
}

std::string Operator::tree(const std::string& indent) const {
  // An operator that only wraps another reads as a remark on that one's line.
  if (parts_.size() == 1 && parts_[0].first.empty()) {
    std::string lines = parts_[0].second->tree(indent);
    return lines.insert(lines.find('\n'), ", " + description());
  }
  std::string lines = description() + '\n';
  for (const auto& [role, part] : parts_) {
    lines += text(indent, "  ", role, role.empty() ? "" : ": ", part->tree(indent + "  "));
  }
  return lines;
}

ThyraSpace Operator::range() const {
  if (range_.is_null()) range_ = spaceOf(rows_.map());
  return range_;
}

ThyraSpace Operator::domain() const {
  if (domain_.is_null()) domain_ = spaceOf(columns_.map());
  return domain_;
}

bool Operator::opSupportedImpl(Thyra::EOpTransp mode) const {
  return Thyra::real_trans(mode) == Thyra::NOTRANS;
}

void Operator::applyImpl(Thyra::EOpTransp mode, const Thyra::MultiVectorBase<double>& x,
                         const Teuchos::Ptr<Thyra::MultiVectorBase<double>>& y, double alpha,
                         double beta) const {
  if (!opSupportedImpl(mode)) throw Error(text("Pommel cannot apply the transpose of: ", description()));
  if (columnCount(x) != columnCount(*y))
    throw Error("the two multivectors differ in their number of columns");
  if (!checked_) {
    requireLayout(x.range(), columns_);
    requireLayout(y->range(), rows_);
    checked_ = true;
  }
  if (length(input_) != columns_.size()) input_ = makeVector(columns_);
  if (length(output_) != rows_.size()) output_ = makeVector(rows_);
  for (int j = 0; j < columnCount(x); ++j) {
    readOwnRows(x, j, columns_, input_);
    act(input_, output_);
    writeOwnRows(*y, j, rows_, alpha, output_, beta);
  }
}

}  // namespace Pommel
