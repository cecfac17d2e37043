! The body of a module: the procedures on arrays of the kind `wp`, which they read in place.
!
! Time runs down the first index. Tables have their columns on the second, and runs are on the last.
! `lengths` says how many samples of each run count.
  use steadyrun_private_analysis
  use steadyrun_private_scans
  implicit none
  private
  public :: steadyrun_analyze, steadyrun_analyze_replications, steadyrun_analyze_quantile
  public :: steadyrun_analyze_derived, steadyrun_analyze_outcomes, steadyrun_compare
  public :: steadyrun_compare_derived, steadyrun_compare_outcomes, steadyrun_binning_scan
  public :: steadyrun_pack_runs, steadyrun_pack_chain, view, view_table

  !> Finds the warm-up of a series, and the mean of the rest.
  interface steadyrun_analyze
    module procedure mean_of_series
  end interface

  !> Pools independent runs of one metric.
  interface steadyrun_analyze_replications
    module procedure mean_of_runs
  end interface

  !> The least value that a share `p` of the steady samples do not exceed.
  interface steadyrun_analyze_quantile
    module procedure quantile_of_series, quantile_of_runs
  end interface

  !> An expression such as 'var(E) / mean(T)^2', or a function of the means, on named columns.
  interface steadyrun_analyze_derived
    module procedure expression_of_table, expression_of_tables
    module procedure function_of_table, function_of_tables
  end interface

  !> Student's interval for one number from each of some independent runs.
  interface steadyrun_analyze_outcomes
    module procedure mean_of_outcomes
  end interface

  !> The mean of `a` less that of `b`. If `paired`, they used common random numbers.
  interface steadyrun_compare
    module procedure difference_of_series, difference_of_runs
  end interface

  !> The same for an expression.
  interface steadyrun_compare_derived
    module procedure difference_of_table, difference_of_tables
  end interface

  !> The same for one number a run.
  interface steadyrun_compare_outcomes
    module procedure difference_of_outcomes
  end interface

  !> The standard error of a mean from bins of 1, 2, 4, ... samples. It cuts no warm-up.
  interface steadyrun_binning_scan
    module procedure scan_of_reals, scan_of_complexes
  end interface

  !> Summarises this process's runs for `steadyrun_pool_runs`.
  interface steadyrun_pack_runs
    module procedure pack_of_series, pack_of_runs
  end interface

  !> Summarises this process's chain for `steadyrun_pool_chains`.
  interface steadyrun_pack_chain
    module procedure pack_of_reals, pack_of_complexes
  end interface

contains

  integer(c_intptr_t) function bytes_between(first, second)
    type(c_ptr), intent(in) :: first, second
    bytes_between = transfer(second, 0_c_intptr_t) - transfer(first, 0_c_intptr_t)
  end function

  type(c_series) function view(x)
    real(wp), intent(in), target :: x(:)
    view = c_series(c_null_ptr, size(x, 1, c_size_t), 0, real_type)
    if (view%count > 0) view%first = c_loc(x(1))
    if (view%count > 1) view%stride = bytes_between(view%first, c_loc(x(2)))
  end function

  type(c_series) function complex_view(x) result(series)
    complex(wp), intent(in), target :: x(:)
    series = c_series(c_null_ptr, size(x, 1, c_size_t), 0, complex_type)
    if (series%count > 0) series%first = c_loc(x(1))
    if (series%count > 1) series%stride = bytes_between(series%first, c_loc(x(2)))
  end function

  function view_table(table) result(views)
    real(wp), intent(in), target :: table(:, :)
    type(c_series) :: views(size(table, 2), 1)
    integer :: column
    do column = 1, size(table, 2)
      views(column, 1) = view(table(:, column))
    end do
  end function

  subroutine shorten(code, views, lengths)
    integer(c_int), intent(inout) :: code
    type(c_series), intent(inout) :: views(:, :)
    integer, intent(in), optional :: lengths(:)
    integer :: run
    if (.not. present(lengths)) return
    if (size(lengths) /= size(views, 2)) then
      call refuse(code, 'lengths must be one for each run, which is '// &
                  trim(decimal(size(views, 2, int64)))//', got '// &
                  trim(decimal(size(lengths, 1, int64))))
      return
    end if
    do run = 1, merge(size(lengths), 0, size(views, 1) > 0)
      if (lengths(run) < 0 .or. lengths(run) > views(1, run)%count) then
        call refuse(code, 'lengths must be from 0 to '// &
                    trim(decimal(int(views(1, run)%count, int64)))//', got '// &
                    trim(decimal(int(lengths(run), int64))))
      end if
      views(:, run)%count = lengths(run)
    end do
  end subroutine

  subroutine view_series(x, weights, views)
    real(wp), intent(in), target :: x(:)
    real(wp), intent(in), target, optional :: weights(:)
    type(c_series), allocatable, intent(out) :: views(:, :)
    allocate (views(merge(2, 1, present(weights)), 1))
    views(1, 1) = view(x)
    if (present(weights)) views(2, 1) = view(weights)
  end subroutine

  subroutine view_runs(code, runs, weights, lengths, views)
    integer(c_int), intent(inout) :: code
    real(wp), intent(in), target :: runs(:, :)
    real(wp), intent(in), target, optional :: weights(:, :)
    integer, intent(in), optional :: lengths(:)
    type(c_series), allocatable, intent(out) :: views(:, :)
    integer :: run
    allocate (views(merge(2, 1, present(weights)), size(runs, 2)))
    if (present(weights)) then
      if (any(shape(weights, int64) /= shape(runs, int64))) then
        call refuse(code, 'weights must have the shape of the runs')
        return
      end if
    end if
    do run = 1, size(runs, 2)
      views(1, run) = view(runs(:, run))
      if (present(weights)) views(2, run) = view(weights(:, run))
    end do
    call shorten(code, views, lengths)
  end subroutine

  subroutine view_tables(code, tables, lengths, views)
    integer(c_int), intent(inout) :: code
    real(wp), intent(in), target :: tables(:, :, :)
    integer, intent(in), optional :: lengths(:)
    type(c_series), allocatable, intent(out) :: views(:, :)
    integer :: run
    allocate (views(size(tables, 2), size(tables, 3)))
    do run = 1, size(tables, 3)
      views(:, run:run) = view_table(tables(:, :, run))
    end do
    call shorten(code, views, lengths)
  end subroutine

  subroutine mean_of_series(x, estimate, options, weights, period, stat, errmsg)
    real(wp), intent(in), target :: x(:)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    real(wp), intent(in), target, optional :: weights(:)
    real(real64), intent(in), optional :: period
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_series), allocatable :: views(:, :)
    integer(c_int) :: code
    code = 0
    call view_series(x, weights, views)
    call analyze_runs(code, views, estimate, options, period, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine mean_of_runs(runs, estimate, options, lengths, weights, period, stat, errmsg)
    real(wp), intent(in), target :: runs(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(in), optional :: lengths(:)
    real(wp), intent(in), target, optional :: weights(:, :)
    real(real64), intent(in), optional :: period
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_series), allocatable :: views(:, :)
    integer(c_int) :: code
    code = 0
    call view_runs(code, runs, weights, lengths, views)
    call analyze_runs(code, views, estimate, options, period, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine quantile_of_series(x, p, estimate, options, weights, stat, errmsg)
    real(wp), intent(in), target :: x(:)
    real(real64), intent(in) :: p
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    real(wp), intent(in), target, optional :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_series), allocatable :: views(:, :)
    integer(c_int) :: code
    code = 0
    call view_series(x, weights, views)
    call analyze_runs(code, views, estimate, options, p=p, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine quantile_of_runs(runs, p, estimate, options, lengths, weights, stat, errmsg)
    real(wp), intent(in), target :: runs(:, :)
    real(real64), intent(in) :: p
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(in), optional :: lengths(:)
    real(wp), intent(in), target, optional :: weights(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_series), allocatable :: views(:, :)
    integer(c_int) :: code
    code = 0
    call view_runs(code, runs, weights, lengths, views)
    call analyze_runs(code, views, estimate, options, p=p, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine expression_of_table(quantity, names, table, estimate, options, weights, period, stat, &
                                 errmsg)
    character(*), intent(in) :: quantity
    character(*), intent(in) :: names(:)
    real(wp), intent(in), target :: table(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    character(*), intent(in), optional :: weights
    real(real64), intent(in), optional :: period
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_quantity), target :: kept
    integer(c_int) :: code
    code = 0
    call set_expression(code, kept, quantity, weights, period)
    call analyze_tables(code, kept, names, view_table(table), estimate, options, stat, errmsg)
  end subroutine

  subroutine expression_of_tables(quantity, names, tables, estimate, options, lengths, weights, &
                                  period, stat, errmsg)
    character(*), intent(in) :: quantity
    character(*), intent(in) :: names(:)
    real(wp), intent(in), target :: tables(:, :, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(in), optional :: lengths(:)
    character(*), intent(in), optional :: weights
    real(real64), intent(in), optional :: period
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_quantity), target :: kept
    type(c_series), allocatable :: views(:, :)
    integer(c_int) :: code
    code = 0
    call set_expression(code, kept, quantity, weights, period)
    call view_tables(code, tables, lengths, views)
    call analyze_tables(code, kept, names, views, estimate, options, stat, errmsg)
  end subroutine

  subroutine function_of_table(quantity, names, table, estimate, options, weights, stat, errmsg)
    procedure(steadyrun_function) :: quantity
    character(*), intent(in) :: names(:)
    real(wp), intent(in), target :: table(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    character(*), intent(in), optional :: weights
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_quantity), target :: kept
    integer(c_int) :: code
    code = 0
    call set_function(code, kept, quantity, names, weights)
    call analyze_tables(code, kept, names, view_table(table), estimate, options, stat, errmsg)
  end subroutine

  subroutine function_of_tables(quantity, names, tables, estimate, options, lengths, weights, &
                                stat, errmsg)
    procedure(steadyrun_function) :: quantity
    character(*), intent(in) :: names(:)
    real(wp), intent(in), target :: tables(:, :, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(in), optional :: lengths(:)
    character(*), intent(in), optional :: weights
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_quantity), target :: kept
    type(c_series), allocatable :: views(:, :)
    integer(c_int) :: code
    code = 0
    call set_function(code, kept, quantity, names, weights)
    call view_tables(code, tables, lengths, views)
    call analyze_tables(code, kept, names, views, estimate, options, stat, errmsg)
  end subroutine

  subroutine mean_of_outcomes(outcomes, estimate, options, stat, errmsg)
    real(wp), intent(in), target :: outcomes(:)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call analyze_numbers(view(outcomes), estimate, options, stat, errmsg)
  end subroutine

  subroutine difference_of_series(a, b, estimate, options, paired, stat, errmsg)
    real(wp), intent(in), target :: a(:), b(:)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    logical, intent(in), optional :: paired
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call compare_views(.false., view(a), view(b), estimate, options, paired, stat, errmsg)
  end subroutine

  subroutine difference_of_runs(a, b, estimate, options, paired, lengths_a, lengths_b, stat, errmsg)
    real(wp), intent(in), target :: a(:, :), b(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    logical, intent(in), optional :: paired
    integer, intent(in), optional :: lengths_a(:), lengths_b(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_series), allocatable :: first(:, :), second(:, :)
    integer(c_int) :: code
    code = 0
    call view_runs(code, a, lengths=lengths_a, views=first)
    call view_runs(code, b, lengths=lengths_b, views=second)
    call compare_tables(code, 'mean(x)', ['x'], first, second, estimate, options, paired, &
                        stat=stat, errmsg=errmsg)
  end subroutine

  subroutine difference_of_table(quantity, names, a, b, estimate, options, paired, weights, &
                                 period, stat, errmsg)
    character(*), intent(in) :: quantity
    character(*), intent(in) :: names(:)
    real(wp), intent(in), target :: a(:, :), b(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    logical, intent(in), optional :: paired
    character(*), intent(in), optional :: weights
    real(real64), intent(in), optional :: period
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    code = 0
    call compare_tables(code, quantity, names, view_table(a), view_table(b), estimate, options, &
                        paired, weights, period, stat, errmsg)
  end subroutine

  subroutine difference_of_tables(quantity, names, a, b, estimate, options, paired, lengths_a, &
                                  lengths_b, weights, period, stat, errmsg)
    character(*), intent(in) :: quantity
    character(*), intent(in) :: names(:)
    real(wp), intent(in), target :: a(:, :, :), b(:, :, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    logical, intent(in), optional :: paired
    integer, intent(in), optional :: lengths_a(:), lengths_b(:)
    character(*), intent(in), optional :: weights
    real(real64), intent(in), optional :: period
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_series), allocatable :: first(:, :), second(:, :)
    integer(c_int) :: code
    code = 0
    call view_tables(code, a, lengths_a, first)
    call view_tables(code, b, lengths_b, second)
    call compare_tables(code, quantity, names, first, second, estimate, options, paired, weights, &
                        period, stat, errmsg)
  end subroutine

  subroutine difference_of_outcomes(a, b, estimate, options, paired, stat, errmsg)
    real(wp), intent(in), target :: a(:), b(:)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    logical, intent(in), optional :: paired
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call compare_views(.true., view(a), view(b), estimate, options, paired, stat, errmsg)
  end subroutine

  subroutine scan_of_reals(x, scan, options, stat, errmsg)
    real(wp), intent(in), target :: x(:)
    type(steadyrun_scan), intent(out) :: scan
    type(steadyrun_scan_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call scan_view(view(x), scan, options, stat, errmsg)
  end subroutine

  subroutine scan_of_complexes(x, scan, options, stat, errmsg)
    complex(wp), intent(in), target :: x(:)
    type(steadyrun_scan), intent(out) :: scan
    type(steadyrun_scan_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call scan_view(complex_view(x), scan, options, stat, errmsg)
  end subroutine

  subroutine pack_of_series(x, pack, options, stat, errmsg)
    real(wp), intent(in), target :: x(:)
    integer(int8), allocatable, intent(out) :: pack(:)
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    code = 0
    call pack_views(code, [view(x)], pack, options, stat, errmsg)
  end subroutine

  subroutine pack_of_runs(runs, pack, options, lengths, stat, errmsg)
    real(wp), intent(in), target :: runs(:, :)
    integer(int8), allocatable, intent(out) :: pack(:)
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(in), optional :: lengths(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_series), allocatable :: views(:, :)
    integer(c_int) :: code
    code = 0
    call view_runs(code, runs, lengths=lengths, views=views)
    call pack_views(code, views(1, :), pack, options, stat, errmsg)
  end subroutine

  subroutine pack_of_reals(x, pack, options, stat, errmsg)
    real(wp), intent(in), target :: x(:)
    integer(int8), allocatable, intent(out) :: pack(:)
    type(steadyrun_scan_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pack_view_of_chain(view(x), pack, options, stat, errmsg)
  end subroutine

  subroutine pack_of_complexes(x, pack, options, stat, errmsg)
    complex(wp), intent(in), target :: x(:)
    integer(int8), allocatable, intent(out) :: pack(:)
    type(steadyrun_scan_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pack_view_of_chain(complex_view(x), pack, options, stat, errmsg)
  end subroutine
