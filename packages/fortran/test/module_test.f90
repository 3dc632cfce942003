! Calls each procedure of the module. Every rank has one nonsymmetric block of three rows.
program module_test
  use, intrinsic :: iso_fortran_env, only: int64
  use mpi
  use pommel
  implicit none
  double precision, parameter :: block(3, 3) = reshape([4, 1, 1, 2, 5, 3, 1, 2, 0], [3, 3])
  double precision, parameter :: exact(3, 2) = reshape([1, 2, 3, -1, 0, 2], [3, 2])
  integer, parameter :: starts(4) = [1, 4, 7, 10]
  double precision :: values(9), x(3, 2)
  integer :: columns(9), rank, ranks, status, ignored
  character(1000) :: xml
  type(pommel_solver) :: solver
  type(pommel_report) :: report

  values = reshape(transpose(block), [9])
  columns = [1, 2, 3, 1, 2, 3, 1, 2, 3]
  call pommel_create(MPI_COMM_WORLD, starts, columns, values, solver, status)
  call expect(status == POMMEL_NOT_RUNNING, "a creation before MPI")
  call MPI_Init(ignored)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ignored)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ignored)
  columns = columns + 3*rank
  call expect(verify(pommel_version(), "0123456789.") == 0, "the version")

  call pommel_create(MPI_COMM_WORLD, starts, columns - 1, values, solver, status)
  call expect_refusal("the column 0 is not among 1 to")
  call pommel_create(MPI_COMM_WORLD, starts, columns, values(:merge(8, 9, rank == 0)), solver, status)
  call expect_refusal("only 8")
  call pommel_set_up(solver, status)
  call expect_refusal("the solver is null")

  call pommel_create(MPI_COMM_WORLD, int(starts, int64), int(columns, int64), values, solver, status)
  call get_command_argument(1, xml)
  call pommel_read_xml(solver, xml, status)
  call expect(status == POMMEL_SUCCESS, "a padded path")
  call pommel_set(solver, "Tolerence", "1e-12", status)
  call expect_refusal('Did you mean "Tolerance"')
  call pommel_set(solver, "Maximum Iterations", "0", status)
  call pommel_set(solver, "Maximum Iterations", " ", status)
  call pommel_set_labels(solver, [1, 1], status)
  call expect_refusal("has 2 rows")
  call pommel_set_labels(solver, [1, 1, 2], status)
  call pommel_set_vectors(solver, "Coordinates", exact, status)
  call expect(status == POMMEL_SUCCESS, "coordinates")
  call pommel_set_up(solver, status)
  call pommel_get_report(solver, report, status)
  call expect(all(report%block_sizes == [2, 1]*ranks) .and. size(report%history) == 0, "the set-up's report")

  x = 0
  call pommel_solve(solver, matmul(block, exact), x, status)
  call expect_solution(1d0)
  call pommel_get_report(solver, report, status)
  call expect(report%converged .and. size(report%history) > 1 .and. index(report%text, "converged") > 0 .and. &
              index(report%text, report%method) > 0 .and. report%relative_residual < 1d-7, "the solve's report")
  call pommel_rebuild_values(solver, 2*values, status)
  call pommel_solve_transposed(solver, matmul(transpose(block), exact), x, status)
  call expect_solution(0.5d0)
  call pommel_rebuild(solver, starts, columns, 4*values, status)
  call pommel_solve(solver, matmul(block, exact(:, 1)), x(:, 1), status)
  call pommel_solve_transposed(solver, matmul(transpose(block), exact(:, 2)), x(:, 2), status)
  call expect_solution(0.25d0)
  call pommel_solve(solver, exact(:, 1), x(:merge(2, 3, rank == 0), 1), status)
  call expect_refusal("has 2 rows")

  call pommel_destroy(solver)
  call pommel_destroy(solver)
  call MPI_Finalize(ignored)

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(4a)', "failed: ", what, "; the message is: ", pommel_error_message()
    error stop
  end subroutine

  subroutine expect_refusal(words)
    character(*), intent(in) :: words
    call expect(index(pommel_error_message(), words) > 0, words)
    call expect(status == POMMEL_BAD_INPUT, words)
  end subroutine

  subroutine expect_solution(factor)
    double precision, intent(in) :: factor
    call expect(status == POMMEL_SUCCESS .and. all(abs(x - factor*exact) < 1d-6), "a solution")
  end subroutine

end program
