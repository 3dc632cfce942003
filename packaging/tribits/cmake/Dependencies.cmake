tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES Teuchos Kokkos KokkosKernels Tpetra Thyra ThyraTpetraAdapters Belos Stratimikos Amesos2
                        Ifpack2 MueLu Teko
  LIB_REQUIRED_TPLS MPI LAPACK
  LIB_OPTIONAL_TPLS MUMPS)
