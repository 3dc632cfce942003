#include "pommel/structure/pivot_scaling.hpp"

#include <cmath>

#include "pommel/sparse/product.hpp"
#include "pommel/sparse/sites.hpp"
#include "pommel/structure/units.hpp"

namespace Pommel {
namespace {

/// For each field, the size of the diagonal of its Schur complement.
std::vector<Values> pivotsOf(const BlockMatrix& k) {
  std::vector<Values> pivots;
  for (int f = 0; f < k.fieldCount(); ++f) {
    Values own = k.block(f, f).is_null() ? Values(k.field(f).size()) : k.block(f, f)->diagonal();
    for (double& value : own) value = std::abs(value);
    for (int g = 0; g < f; ++g) {
      if (k.block(f, g).is_null() || k.block(g, f).is_null()) continue;
      const Values through = diagonalOfProduct(k.block(f, g), reciprocals(pivots[g]), k.block(g, f));
      for (std::size_t i = 0; i < own.size(); ++i) own[i] += std::abs(through[i]);
    }
    std::replace(own.begin(), own.end(), 0.0, typicalSize(k.comm(), own));
    pivots.push_back(std::move(own));
  }
  return pivots;
}

/// Factors on the rows of each quantity, by which the columns are divided, that give each coupling the size
/// of its mirror image. `first` numbers the quantities of all fields.
std::vector<double> quantityBalance(const BlockMatrix& k, const std::vector<Values>& scales,
                                    const std::vector<int>& first) {
  const std::size_t count = first.back();
  std::vector<double> squares(count * count);
  for (int f = 0; f < k.fieldCount(); ++f) {
    const int step = 1 + k.field(f).size() / 997;
    for (int g = 0; g < k.fieldCount(); ++g) {
      if (k.block(f, g).is_null()) continue;
      const Buffer<int>& theirs = k.field(g).sites()->quantity;
      for (int i = 0; i < k.field(f).size(); i += step) {
        double* sums = &squares[(first[f] + k.field(f).sites()->quantity[i]) * count + first[g]];
        k.block(f, g)->entries().visit(i, [&](int j, double value) {
          if (j < k.field(g).size())
            sums[theirs[j]] += step * std::pow(scales[f][i] * value * scales[g][j], 2);
        });
      }
    }
  }
  sumAll(k.comm(), squares.data(), static_cast<int>(squares.size()));
  // Along a tree of the strongest couplings.
  std::vector<double> balance(count);
  for (std::size_t done = 0; done < count; ++done) {
    double strongest = -1;
    std::pair<std::size_t, double> next;
    for (std::size_t q = 0; q < count; ++q) {
      for (std::size_t known = 0; known < count && balance[q] == 0; ++known) {
        const double strength =
            balance[known] != 0 ? squares[q * count + known] * squares[known * count + q] : 0;
        if (strength <= strongest) continue;
        strongest = strength;
        next = {q, strength > 0 ? balance[known] *
                                      std::pow(squares[known * count + q] / squares[q * count + known], 0.25)
                                : 1};
      }
    }
    balance[next.first] = next.second;
  }
  // A sample is good to some tens of per cent, which would spoil the symmetry of a matrix. The norms are
  // exact.
  constexpr double sampleLatitude = 2;
  const std::vector<double> exact = balancingFactors(k);
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int q = first[f]; q < first[f + 1]; ++q) {
      const double ratio = balance[q] / std::sqrt(exact[f]);
      if (ratio < sampleLatitude && ratio > 1 / sampleLatitude) balance[q] = std::sqrt(exact[f]);
    }
  }
  return balance;
}

}  // namespace

PivotScaling pivotScaling(const BlockMatrix& k) {
  std::vector<Values> columns = pivotsOf(k);
  std::vector<int> first{0};
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (double& value : columns[f]) value = 1 / std::sqrt(value);
    first.push_back(first.back() + static_cast<int>(k.field(f).sites()->quantities.size()));
  }
  const std::vector<double> balance = quantityBalance(k, columns, first);
  PivotScaling scaling{Values(k.rows().size()), Values(k.rows().size())};
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int i = 0; i < k.field(f).size(); ++i) {
      const double factor = balance[first[f] + k.field(f).sites()->quantity[i]];
      scaling.rows[k.offset(f) + i] = columns[f][i] * factor;
      scaling.columns[k.offset(f) + i] = columns[f][i] /= factor;
    }
  }
  return scaling;
}

}  // namespace Pommel
