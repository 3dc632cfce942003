!> Pommel for Fortran. Each procedure is that of pommel/pommel.h with the same name, and ends with its status.
!> Rows, row starts and columns count from 1, and the arrays tell their own sizes.
module pommel
  use, intrinsic :: iso_c_binding
  implicit none
  private

  public :: pommel_version, pommel_error_message, pommel_create, pommel_destroy, pommel_set, pommel_read_xml, &
            pommel_set_labels, pommel_set_vectors, pommel_set_up, pommel_rebuild, pommel_rebuild_values, &
            pommel_solve, pommel_solve_transposed, pommel_get_report

  integer, parameter, public :: POMMEL_SUCCESS = 0, POMMEL_NOT_CONVERGED = 1, POMMEL_BAD_INPUT = 2, &
                                POMMEL_NOT_RUNNING = 3, POMMEL_FAILURE = 4

  !> A handle: an assignment does not copy the solver.
  type, public :: pommel_solver
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public :: pommel_report
    logical :: converged = .false.
    integer :: iterations = 0, nullity = 0
    real(c_double) :: relative_residual = 0, setup_seconds = 0, solve_seconds = 0
    integer(c_int64_t), allocatable :: block_sizes(:)
    real(c_double), allocatable :: estimated_errors(:), history(:)
    character(:), allocatable :: method, stop_reason, warnings, text
  end type

  type, bind(c) :: c_report
    integer(c_int) :: converged, iterations, nullity, fields, history_length
    real(c_double) :: relative_residual, setup_seconds, solve_seconds
    type(c_ptr) :: block_sizes, estimated_errors, history, method, stop_reason, warnings, text
  end type

  interface pommel_create
    module procedure create_32, create_64
  end interface
  interface pommel_rebuild
    module procedure rebuild_32, rebuild_64
  end interface
  interface pommel_solve
    module procedure solve_one, solve_several
  end interface
  interface pommel_solve_transposed
    module procedure solve_one_transposed, solve_several_transposed
  end interface

  interface
    type(c_ptr) function c_version() bind(c, name="pommel_version")
      import
    end function
    type(c_ptr) function c_error_message() bind(c, name="pommel_error_message")
      import
    end function
    integer(c_int) function c_create(comm, rows, starts, columns, values, length, handle) &
        bind(c, name="pommel_fortran_create")
      import
      integer(c_int), value :: comm
      integer(c_int64_t), value :: rows, length
      integer(c_int64_t), intent(in) :: starts(*), columns(*)
      real(c_double), intent(in) :: values(*)
      type(c_ptr), intent(out) :: handle
    end function
    subroutine c_destroy(handle) bind(c, name="pommel_destroy")
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_set(handle, key, word) bind(c, name="pommel_set")
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: key(*)
      character(kind=c_char), intent(in), optional :: word(*)
    end function
    integer(c_int) function c_read_xml(handle, path) bind(c, name="pommel_read_xml")
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int) function c_set_labels(handle, labels, length) bind(c, name="pommel_fortran_set_labels")
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(in) :: labels(*)
      integer(c_int), value :: length
    end function
    integer(c_int) function c_set_vectors(handle, name, rows, count, values) bind(c, name="pommel_set_vectors")
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: rows, count
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_set_up(handle) bind(c, name="pommel_set_up")
      import
      type(c_ptr), value :: handle
    end function
    integer(c_int) function c_rebuild(handle, rows, starts, columns, values, length) &
        bind(c, name="pommel_fortran_rebuild")
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), intent(in) :: starts(*), columns(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: rows, length
    end function
    integer(c_int) function c_rebuild_values(handle, values, length) bind(c, name="pommel_fortran_rebuild_values")
      import
      type(c_ptr), value :: handle
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: length
    end function
    integer(c_int) function c_solve(handle, b, b_shape, x, x_shape, transposed) bind(c, name="pommel_fortran_solve")
      import
      type(c_ptr), value :: handle
      real(c_double), intent(in) :: b(*)
      real(c_double), intent(inout) :: x(*)
      integer(c_int), intent(in) :: b_shape(2), x_shape(2)
      logical(c_bool), value :: transposed
    end function
    integer(c_int) function c_get_report(handle, report) bind(c, name="pommel_get_report")
      import
      type(c_ptr), value :: handle
      type(c_report), intent(out) :: report
    end function
    integer(c_size_t) function c_length(string) bind(c, name="strlen")
      import
      type(c_ptr), value :: string
    end function
  end interface

contains

  function from_c(string) result(copy)
    type(c_ptr), intent(in) :: string
    character(:), allocatable :: copy
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(string, letters, [c_length(string)])
    allocate (character(size(letters)) :: copy)
    if (size(letters) > 0) copy = transfer(letters, copy)
  end function

  function pommel_version() result(version)
    character(:), allocatable :: version
    version = from_c(c_version())
  end function

  function pommel_error_message() result(message)
    character(:), allocatable :: message
    message = from_c(c_error_message())
  end function

  !> `comm` is the integer of the module mpi, or comm%mpi_val with mpi_f08. `row_starts` has one element more than
  !> this rank has rows.
  subroutine create_64(comm, row_starts, columns, values, solver, status)
    integer, intent(in) :: comm
    integer(c_int64_t), intent(in) :: row_starts(:), columns(:)
    real(c_double), intent(in) :: values(:)
    type(pommel_solver), intent(out) :: solver
    integer, intent(out) :: status
    status = c_create(int(comm, c_int), size(row_starts, kind=c_int64_t) - 1, row_starts, columns, values, &
                      min(size(columns, kind=c_int64_t), size(values, kind=c_int64_t)), solver%handle)
  end subroutine

  subroutine create_32(comm, row_starts, columns, values, solver, status)
    integer, intent(in) :: comm
    integer(c_int32_t), intent(in) :: row_starts(:), columns(:)
    real(c_double), intent(in) :: values(:)
    type(pommel_solver), intent(out) :: solver
    integer, intent(out) :: status
    call create_64(comm, int(row_starts, c_int64_t), int(columns, c_int64_t), values, solver, status)
  end subroutine

  subroutine pommel_destroy(solver)
    type(pommel_solver), intent(inout) :: solver
    call c_destroy(solver%handle)
    solver%handle = c_null_ptr
  end subroutine

  !> A blank value removes the key.
  subroutine pommel_set(solver, key, value, status)
    type(pommel_solver), intent(in) :: solver
    character(*), intent(in) :: key, value
    integer, intent(out) :: status
    if (len_trim(value) == 0) then
      status = c_set(solver%handle, trim(key)//c_null_char)
    else
      status = c_set(solver%handle, trim(key)//c_null_char, trim(adjustl(value))//c_null_char)
    end if
  end subroutine

  subroutine pommel_read_xml(solver, path, status)
    type(pommel_solver), intent(in) :: solver
    character(*), intent(in) :: path
    integer, intent(out) :: status
    status = c_read_xml(solver%handle, trim(path)//c_null_char)
  end subroutine

  !> Rows with the same label, such as 1 or 2, form a field.
  subroutine pommel_set_labels(solver, labels, status)
    type(pommel_solver), intent(in) :: solver
    integer, intent(in) :: labels(:)
    integer, intent(out) :: status
    status = c_set_labels(solver%handle, int(labels, c_int), size(labels, kind=c_int))
  end subroutine

  subroutine pommel_set_vectors(solver, name, vectors, status)
    type(pommel_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(in) :: vectors(:, :)
    integer, intent(out) :: status
    status = c_set_vectors(solver%handle, trim(name)//c_null_char, size(vectors, 1, c_int), &
                           size(vectors, 2, c_int), vectors)
  end subroutine

  subroutine pommel_set_up(solver, status)
    type(pommel_solver), intent(in) :: solver
    integer, intent(out) :: status
    status = c_set_up(solver%handle)
  end subroutine

  subroutine rebuild_64(solver, row_starts, columns, values, status)
    type(pommel_solver), intent(in) :: solver
    integer(c_int64_t), intent(in) :: row_starts(:), columns(:)
    real(c_double), intent(in) :: values(:)
    integer, intent(out) :: status
    status = c_rebuild(solver%handle, size(row_starts, kind=c_int64_t) - 1, row_starts, columns, values, &
                       min(size(columns, kind=c_int64_t), size(values, kind=c_int64_t)))
  end subroutine

  subroutine rebuild_32(solver, row_starts, columns, values, status)
    type(pommel_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: row_starts(:), columns(:)
    real(c_double), intent(in) :: values(:)
    integer, intent(out) :: status
    call rebuild_64(solver, int(row_starts, c_int64_t), int(columns, c_int64_t), values, status)
  end subroutine

  subroutine pommel_rebuild_values(solver, values, status)
    type(pommel_solver), intent(in) :: solver
    real(c_double), intent(in) :: values(:)
    integer, intent(out) :: status
    status = c_rebuild_values(solver%handle, values, size(values, kind=c_int64_t))
  end subroutine

  subroutine solve_one(solver, b, x, status)
    type(pommel_solver), intent(in) :: solver
    real(c_double), intent(in) :: b(:)
    real(c_double), intent(inout) :: x(:)
    integer, intent(out) :: status
    status = c_solve(solver%handle, b, [shape(b, c_int), 1_c_int], x, [shape(x, c_int), 1_c_int], .false._c_bool)
  end subroutine

  subroutine solve_several(solver, b, x, status)
    type(pommel_solver), intent(in) :: solver
    real(c_double), intent(in) :: b(:, :)
    real(c_double), intent(inout) :: x(:, :)
    integer, intent(out) :: status
    status = c_solve(solver%handle, b, shape(b, c_int), x, shape(x, c_int), .false._c_bool)
  end subroutine

  subroutine solve_one_transposed(solver, b, x, status)
    type(pommel_solver), intent(in) :: solver
    real(c_double), intent(in) :: b(:)
    real(c_double), intent(inout) :: x(:)
    integer, intent(out) :: status
    status = c_solve(solver%handle, b, [shape(b, c_int), 1_c_int], x, [shape(x, c_int), 1_c_int], .true._c_bool)
  end subroutine

  subroutine solve_several_transposed(solver, b, x, status)
    type(pommel_solver), intent(in) :: solver
    real(c_double), intent(in) :: b(:, :)
    real(c_double), intent(inout) :: x(:, :)
    integer, intent(out) :: status
    status = c_solve(solver%handle, b, shape(b, c_int), x, shape(x, c_int), .true._c_bool)
  end subroutine

  !> The report is a copy, and outlives the solver.
  subroutine pommel_get_report(solver, report, status)
    type(pommel_solver), intent(in) :: solver
    type(pommel_report), intent(out) :: report
    integer, intent(out) :: status
    type(c_report) :: flat
    integer(c_int64_t), pointer :: sizes(:)
    status = c_get_report(solver%handle, flat)
    if (status /= POMMEL_SUCCESS) return
    report%converged = flat%converged /= 0
    report%iterations = flat%iterations
    report%nullity = flat%nullity
    report%relative_residual = flat%relative_residual
    report%setup_seconds = flat%setup_seconds
    report%solve_seconds = flat%solve_seconds
    call c_f_pointer(flat%block_sizes, sizes, [flat%fields])
    report%block_sizes = sizes
    report%estimated_errors = reals_from_c(flat%estimated_errors, flat%fields)
    report%history = reals_from_c(flat%history, flat%history_length)
    report%method = from_c(flat%method)
    report%stop_reason = from_c(flat%stop_reason)
    report%warnings = from_c(flat%warnings)
    report%text = from_c(flat%text)
  end subroutine

  function reals_from_c(first, count) result(copy)
    type(c_ptr), intent(in) :: first
    integer(c_int), intent(in) :: count
    real(c_double) :: copy(count)
    real(c_double), pointer :: reals(:)
    if (count == 0) return
    call c_f_pointer(first, reals, [count])
    copy = reals
  end function

end module
