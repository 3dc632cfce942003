#pragma once

#include "pommel/sparse/inverse.hpp"

/// Sparse factorisations.
namespace Pommel {

struct DirectOptions {
  /// Without pivoting the factors are smaller and faster, and exist for any quasi-definite matrix, but a
  /// small shift costs digits.
  bool pivoting = true;
};

bool hasMumps();

/// MUMPS: distributed LDLᵀ where scaling the block rows makes A symmetric, and LU otherwise.
RCP<Inverse> mumpsInverse(const BlockMatrixPtr& a, const DirectOptions& options);

/// KLU: each rank factors its own rows if no entry joins two ranks, and rank 0 factors all otherwise.
/// A connected part whose row sums are below `nullTolerance` times the diagonal is held at one unknown,
/// which solves a consistent singular system.
RCP<Inverse> kluInverse(const BlockMatrixPtr& a, double nullTolerance = 1e-15, bool pivoting = true);

/// For a symmetric positive definite A. Each rank eliminates those of its rows that cause no fill, which for
/// a graph like a tree are nearly all, and `directInverse` takes the rest.
RCP<Inverse> condensedInverse(const BlockMatrixPtr& a);

/// MUMPS where Pommel was built with it, and KLU otherwise or for a tiny matrix.
RCP<Inverse> directInverse(const BlockMatrixPtr& a, const DirectOptions& options = {});

}  // namespace Pommel
