! Solves Stokes flow in a square from Fortran, on any number of ranks.
!
! The grid is staggered, with n x n cells of width 1. Each cell has three unknowns: the velocities through its
! left and its lower face, and its pressure. b is made from a known solution.
program stokes
  use mpi
  use pommel
  implicit none
  integer, parameter :: n = 32, u = 1, v = 2, p = 3
  integer, allocatable :: row_starts(:), columns(:)
  double precision, allocatable :: values(:), b(:), x(:), exact(:)
  type(pommel_solver) :: solver
  type(pommel_report) :: report
  integer :: rank, ranks, status, ignored, first, last, row, entries

  call MPI_Init(ignored)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ignored)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ignored)
  first = 3*(n*n*rank/ranks) + 1
  last = 3*(n*n*(rank + 1)/ranks)
  allocate (row_starts(first:last + 1), columns(7*(last - first + 1)), values(7*(last - first + 1)))
  allocate (b(first:last), x(first:last), source=0d0)
  allocate (exact(3*n*n), source=[(mod(row, 7) - 3d0, row=1, 3*n*n)])
  entries = 0
  row_starts(first) = 1
  do row = first, last
    call add_row(mod(row - 1, 3) + 1, mod((row - 1)/3, n), (row - 1)/3/n)
    row_starts(row + 1) = entries + 1
  end do

  call pommel_create(MPI_COMM_WORLD, row_starts, columns, values, solver, status)
  if (status == POMMEL_SUCCESS) call pommel_set(solver, "Tolerance", "1e-10", status)
  if (status == POMMEL_SUCCESS) call pommel_solve(solver, b, x, status)
  if (status == POMMEL_SUCCESS) call pommel_get_report(solver, report, status)
  if (status /= POMMEL_SUCCESS) report%text = pommel_error_message()
  if (rank == 0) print '(a)', report%text
  call pommel_destroy(solver)

  call MPI_Finalize(ignored)
  if (status /= POMMEL_SUCCESS .or. .not. all(abs(x - exact(first:last)) < 1d-6)) error stop "wrong solution"

contains

  subroutine add_row(kind, i, j)
    integer, intent(in) :: kind, i, j
    if (kind == p) then
      call add([u, u, v, v], [i, i + 1, i, i], [j, j, j, j + 1], [1, -1, 1, -1])
    else
      call add(spread(kind, 1, 5), [i, i - 1, i + 1, i, i], [j, j, j, j - 1, j + 1], [4, -1, -1, -1, -1])
      call add([p, p], [i, merge(i - 1, i, kind == u)], [j, merge(j - 1, j, kind == v)], [1, -1])
    end if
  end subroutine

  ! Adds entries to the current row, but for those whose cells lie outside.
  subroutine add(kinds, i, j, weights)
    integer, intent(in) :: kinds(:), i(:), j(:), weights(:)
    integer :: k
    do k = 1, size(kinds)
      if (min(i(k), j(k)) < 0 .or. max(i(k), j(k)) >= n) cycle
      entries = entries + 1
      columns(entries) = 3*(i(k) + n*j(k)) + kinds(k)
      values(entries) = weights(k)
      b(row) = b(row) + values(entries)*exact(columns(entries))
    end do
  end subroutine

end program
