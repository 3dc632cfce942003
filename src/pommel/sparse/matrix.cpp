#include "pommel/sparse/matrix.hpp"

namespace Pommel {

Matrix::Matrix(const Layout& rows, const Layout& columns, Rows entries, const GlobalIds& ghosts)
    : Matrix(std::make_shared<Pattern>(rows, columns, entries.starts, std::exchange(entries.columns, {}),
                                       ghosts),
             entries.values) {}

Matrix::Matrix(PatternPtr pattern, const HostArray<double>& values)
    : Operator("a sparse matrix", pattern->rows(), pattern->columns()),
      pattern_(std::move(pattern)),
      entries_{pattern_->starts(), pattern_->indices(), values},
      onDevice_(entries_) {}

const Values& Matrix::diagonal() const {
  if (diagonal_) return *diagonal_;
  const Buffer<int>& places = pattern_->diagonalPlaces();
  Values& values = diagonal_.emplace(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) values[i] = places[i] >= 0 ? entries_.values(places[i]) : 0;
  return values;
}

double Matrix::frobeniusNorm() const {
  if (!norm_) norm_ = norm(comm(), onDevice(slice(entries_.values, 0, entries_.entryCount())));
  return *norm_;
}

const RowSample& Matrix::sample() const {
  if (!sample_) sample_ = sampleRows(*this);
  return *sample_;
}

const Repetition& Matrix::repetition() const {
  if (!repetition_) repetition_ = findRepetition(*this);
  return *repetition_;
}

MatrixPtr onKnownPattern(const MatrixPtr& a, PatternPtr& known) {
  if (known && known != a->pattern() && known->equals(*a->pattern()))
    return make<Matrix>(known, a->entries().values);
  known = a->pattern();
  return a;
}

}  // namespace Pommel
