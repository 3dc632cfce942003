# shellcheck shell=bash
# Trilinos with the OpenMP node, for scripts/test-on.
: "${cache:?}"

# Builds the packages that Pommel needs from Debian's source, and installs them in $cache/openmp/trilinos.
prepare_openmp() {
  local folder=$cache/openmp
  if [ -f "$folder/ready" ]; then return; fi
  install_dependencies ninja-build gfortran liblapack-dev
  fetch_source trilinos "$folder"
  # These instantiate a class wherever they are included, so files that are joined need them unguarded.
  find "$folder/source/packages" -name '*_ETI_[0-9]arg*.hpp' -exec sed -i -E '/^#define \w+_ETI_[0-9]ARG/d' {} +
  # This one has another file's include guard.
  find "$folder/source/packages/thyra" -name Thyra_ScaledModelEvaluator_def.hpp -exec \
    sed -i 's/DEFAULT_FINITE_DIFFERENCE_MODEL_EVALUATOR_DEF/SCALED_MODEL_EVALUATOR_DEF/' {} +
  local options=(-G Ninja -DCMAKE_INSTALL_PREFIX="$folder/trilinos" -DBUILD_SHARED_LIBS=ON
    -DCMAKE_C_COMPILER=mpicc -DCMAKE_CXX_COMPILER=mpicxx -DTrilinos_ENABLE_Fortran=OFF
    # Pommel's kernels are compiled with Pommel. Optimising Trilinos further would double this build's time.
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS=-w "-DCMAKE_CXX_FLAGS_RELEASE_OVERRIDE=-Og -DNDEBUG"
    -DCMAKE_PROJECT_Trilinos_INCLUDE="${root:?}/scripts/variants/unity.cmake"
    -DTPL_ENABLE_MPI=ON -DTrilinos_ENABLE_OpenMP=ON -DTpetra_INST_OPENMP=ON -DTpetra_INST_SERIAL=OFF
    -DTrilinos_ENABLE_EXPLICIT_INSTANTIATION=ON -DKokkosKernels_ADD_DEFAULT_ETI=OFF
    -DTrilinos_ENABLE_ALL_OPTIONAL_PACKAGES=OFF -DTrilinos_ASSERT_MISSING_PACKAGES=OFF
    -DXpetra_ENABLE_Epetra=OFF -DXpetra_ENABLE_EpetraExt=OFF -DMueLu_ENABLE_Epetra=OFF -DMueLu_ENABLE_Teko=OFF
    -DXpetra_ENABLE_Kokkos_Refactor=ON -DMueLu_ENABLE_Kokkos_Refactor=ON -DAmesos2_ENABLE_Epetra=OFF)
  for package in Teko MueLu Ifpack2 Amesos2 Belos Stratimikos Xpetra; do
    options+=("-DTrilinos_ENABLE_$package=ON")
  done
  quietly cmake -S "$folder/source" -B "$folder/objects" "${options[@]}"
  cmake --build "$folder/objects" --parallel "$(job_count)" -- -k 0 >&2
  quietly cmake --install "$folder/objects"
  rm -rf "$folder/objects"
  touch "$folder/ready"
}
