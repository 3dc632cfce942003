# For TriBITS. Trilinos itself declares MPI and MUMPS.
tribits_repository_define_tpls()
