# Header paths of earlier releases. Each row names an old header, then the headers that now hold its names.
set(POMMEL_FORWARDED_HEADERS
  "algebra/arena base/arena"
  "algebra/block_matrix sparse/block_matrix"
  "algebra/communicator parallel/communicator"
  "algebra/compat base/compat"
  "algebra/compose operators/compose"
  "algebra/device_rows kernels/device_rows"
  "algebra/equilibrate sparse/equilibrate"
  "algebra/error base/error"
  "algebra/graph sparse/graph"
  "algebra/halo parallel/halo kernels/vector"
  "algebra/inverse sparse/inverse"
  "algebra/layout parallel/layout"
  "algebra/matrix sparse/matrix"
  "algebra/memory base/array base/process_memory"
  "algebra/operator operators/operator"
  "algebra/pattern sparse/pattern"
  "algebra/permutation operators/permutation"
  "algebra/product sparse/product"
  "algebra/refill sparse/block_matrix"
  "algebra/repetition sparse/repetition"
  "algebra/row_kernel kernels/row_kernel"
  "algebra/row_sample sparse/row_sample"
  "algebra/rows kernels/rows"
  "algebra/sparse sparse/arithmetic"
  "algebra/stencils kernels/stencils"
  "algebra/symmetry sparse/symmetry"
  "algebra/trilinos interop/tpetra"
  "algebra/types base/types"
  "algebra/unwrap interop/unwrap"
  "algebra/vector kernels/vector"
  "estimate/probes diagnosis/probes diagnosis/diagnosis "
  "diagnosis/parts unknowns/quantities"
  "multigrid/components unknowns/components"
  "multigrid/node_labels unknowns/node_labels"
  "multigrid/nodes unknowns/nodes unknowns/site_finder"
  "sparse/refill sparse/block_matrix"
  "solver/enable stratimikos/enable"
  "solver/preconditioner preconditioner/preconditioner"
  "solver/report preconditioner/report"
  "solver/teko_factory teko/factories"
  "solver/user_operator preconditioner/user_operator"
)

# Writes a header under `folder`/pommel for each row.
function(pommel_write_forwarding_headers folder)
  foreach(row IN LISTS POMMEL_FORWARDED_HEADERS)
    string(REPLACE " " ";" homes "${row}")
    list(POP_FRONT homes old)
    list(TRANSFORM homes REPLACE "(.+)" "#include \"pommel/\\1.hpp\"\n")
    list(JOIN homes "" includes)
    file(CONFIGURE OUTPUT ${folder}/pommel/${old}.hpp
         CONTENT "#pragma once\n\n// This path is kept for programs written against an earlier release.\n${includes}")
  endforeach()
endfunction()
