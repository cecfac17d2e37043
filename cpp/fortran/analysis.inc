! The analysis of stored samples, once arrays of any kind have become views.
!
! The views of tables are indexed by column and then by run.
module steadyrun_private_analysis
  use steadyrun_private_results
  implicit none

  abstract interface
    !> A quantity as a function of the columns' means. It is called near them.
    function steadyrun_function(means) result(quantity)
      import :: real64
      real(real64), intent(in) :: means(:)
      real(real64) :: quantity
    end function
  end interface

  !> A C quantity, and all that it points to.
  type :: kept_quantity
    type(c_quantity) :: raw
    type(kept_text) :: definition, weights
    type(kept_text), allocatable :: names(:)
    type(c_ptr), allocatable :: arguments(:)
    procedure(steadyrun_function), pointer, nopass :: evaluate => null()
  end type

  !> The same for C tables.
  type :: kept_tables
    type(c_table), allocatable :: raw(:)
    type(c_column), allocatable :: columns(:, :)
    type(kept_text), allocatable :: names(:)
  end type

contains

  subroutine set_options_of_quantity(code, quantity, weights, period)
    integer(c_int), intent(inout) :: code
    type(kept_quantity), intent(inout), target :: quantity
    character(*), intent(in), optional :: weights
    real(real64), intent(in), optional :: period
    quantity%raw%struct_size = c_sizeof(quantity%raw)
    if (present(weights)) quantity%raw%weights = keep(quantity%weights, weights)
    if (present(period)) then
      if (is_zero(period)) call refuse(code, 'period must be positive, got 0')
      quantity%raw%period = period
    end if
  end subroutine

  subroutine set_expression(code, quantity, expression, weights, period)
    integer(c_int), intent(inout) :: code
    type(kept_quantity), intent(inout), target :: quantity
    character(*), intent(in) :: expression
    character(*), intent(in), optional :: weights
    real(real64), intent(in), optional :: period
    quantity%raw%expression = keep(quantity%definition, expression)
    call set_options_of_quantity(code, quantity, weights, period)
  end subroutine

  !> Its arguments are all the columns but the weights.
  subroutine set_function(code, quantity, evaluate, names, weights)
    integer(c_int), intent(inout) :: code
    type(kept_quantity), intent(inout), target :: quantity
    procedure(steadyrun_function) :: evaluate
    character(*), intent(in) :: names(:)
    character(*), intent(in), optional :: weights
    integer :: i, count
    allocate (quantity%names(size(names)), quantity%arguments(size(names)))
    count = 0
    do i = 1, size(names)
      if (present(weights)) then
        if (names(i) == weights) cycle
      end if
      count = count + 1
      quantity%arguments(count) = keep(quantity%names(count), names(i))
    end do
    if (count > 0) quantity%raw%arguments = c_loc(quantity%arguments)
    quantity%raw%argument_count = count
    quantity%evaluate => evaluate
    quantity%raw%function = c_funloc(call_back)
    quantity%raw%context = c_loc(quantity)
    call set_options_of_quantity(code, quantity, weights)
  end subroutine

  real(c_double) function call_back(means, count, context) &
      bind(c, name='steadyrun_private_call_back')
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: means(count)
    type(c_ptr), value :: context
    type(kept_quantity), pointer :: quantity
    call c_f_pointer(context, quantity)
    call_back = quantity%evaluate(means)
  end function

  subroutine set_tables(code, tables, names, views)
    integer(c_int), intent(inout) :: code
    type(kept_tables), intent(inout), target :: tables
    character(*), intent(in) :: names(:)
    type(c_series), intent(in) :: views(:, :)
    integer :: column, run
    if (size(names) /= size(views, 1)) then
      call refuse(code, 'names must be one for each column, which is '// &
                  trim(decimal(size(views, 1, int64)))//', got '// &
                  trim(decimal(size(names, 1, int64))))
    end if
    if (code /= 0) return
    allocate (tables%names(size(names)), tables%columns(size(names), size(views, 2)))
    allocate (tables%raw(size(views, 2)), source=c_table(c_null_ptr, size(names)))
    do column = 1, size(names)
      tables%columns(column, :)%name = keep(tables%names(column), names(column))
    end do
    do run = 1, merge(size(views, 2), 0, size(names) > 0)
      tables%columns(:, run)%samples = views(:, run)
      tables%raw(run)%columns = c_loc(tables%columns(1, run))
    end do
  end subroutine

  subroutine analyze_tables(code, quantity, names, views, estimate, options, stat, errmsg)
    integer(c_int), intent(inout) :: code
    type(kept_quantity), intent(in), target :: quantity
    character(*), intent(in) :: names(:)
    type(c_series), intent(in) :: views(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_tables), target :: tables
    type(c_options) :: raw_options
    type(c_estimate) :: raw
    call set_tables(code, tables, names, views)
    call convert_options(code, options, raw_options)
    call prepare_estimate(raw)
    if (code == 0) then
      code = c_analyze_derived_replications(quantity%raw, tables%raw, size(views, 2, c_size_t), &
                                            raw_options, raw)
    end if
    call conclude_estimate(code, raw, estimate, stat, errmsg)
  end subroutine

  !> The mean of some runs, or their quantile `p`. A second row of views holds their weights.
  subroutine analyze_runs(code, views, estimate, options, period, p, stat, errmsg)
    integer(c_int), intent(inout) :: code
    type(c_series), intent(in) :: views(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    real(real64), intent(in), optional :: period, p
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(7), parameter :: names(2) = ['x      ', 'weights']
    type(kept_quantity), target :: quantity
    type(c_series) :: runs(size(views, 2))
    type(c_options) :: raw_options
    type(c_estimate) :: raw
    if (size(views, 1) > 1 .or. present(period) .or. present(p)) then
      quantity%raw%column = keep(quantity%definition, names(1))
      if (size(views, 1) > 1) quantity%raw%weights = keep(quantity%weights, names(2))
      if (present(p)) then
        if (is_zero(p)) call refuse(code, 'p must be between 0 and 1, got 0')
        quantity%raw%quantile = p
      end if
      call set_options_of_quantity(code, quantity, period=period)
      call analyze_tables(code, quantity, names(:size(views, 1)), views, estimate, options, stat, &
                          errmsg)
      return
    end if
    runs = views(1, :)
    call convert_options(code, options, raw_options)
    call prepare_estimate(raw)
    if (code == 0 .and. size(runs) == 1) then
      code = c_analyze_series(runs(1), raw_options, raw)
    else if (code == 0) then
      code = c_analyze_replications(runs, size(runs, 1, c_size_t), raw_options, raw)
    end if
    call conclude_estimate(code, raw, estimate, stat, errmsg)
  end subroutine

  subroutine analyze_numbers(outcomes, estimate, options, stat, errmsg)
    type(c_series), intent(in) :: outcomes
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_options) :: raw_options
    type(c_estimate) :: raw
    integer(c_int) :: code
    code = 0
    call convert_options(code, options, raw_options)
    call prepare_estimate(raw)
    if (code == 0) code = c_analyze_outcomes(outcomes, raw_options, raw)
    call conclude_estimate(code, raw, estimate, stat, errmsg)
  end subroutine

  subroutine compare_views(are_outcomes, a, b, estimate, options, paired, stat, errmsg)
    logical, intent(in) :: are_outcomes
    type(c_series), intent(in) :: a, b
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    logical, intent(in), optional :: paired
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_options) :: raw_options
    type(c_estimate) :: raw
    integer(c_int) :: code
    code = 0
    call convert_options(code, options, raw_options)
    call prepare_estimate(raw)
    if (code == 0 .and. are_outcomes) then
      code = c_compare_outcomes(a, b, flag(paired), raw_options, raw)
    else if (code == 0) then
      code = c_compare(a, b, flag(paired), raw_options, raw)
    end if
    call conclude_estimate(code, raw, estimate, stat, errmsg)
  end subroutine

  subroutine compare_tables(code, expression, names, a, b, estimate, options, paired, weights, &
                            period, stat, errmsg)
    integer(c_int), intent(inout) :: code
    character(*), intent(in) :: expression, names(:)
    type(c_series), intent(in) :: a(:, :), b(:, :)
    type(steadyrun_estimate), intent(out) :: estimate
    type(steadyrun_options), intent(in), optional :: options
    logical, intent(in), optional :: paired
    character(*), intent(in), optional :: weights
    real(real64), intent(in), optional :: period
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_quantity), target :: quantity
    type(kept_tables), target :: first, second
    type(c_options) :: raw_options
    type(c_estimate) :: raw
    call set_expression(code, quantity, expression, weights, period)
    call set_tables(code, first, names, a)
    call set_tables(code, second, names, b)
    call convert_options(code, options, raw_options)
    call prepare_estimate(raw)
    if (code == 0) then
      code = c_compare_derived(quantity%raw, first%raw, size(a, 2, c_size_t), second%raw, &
                               size(b, 2, c_size_t), flag(paired), raw_options, raw)
    end if
    call conclude_estimate(code, raw, estimate, stat, errmsg)
  end subroutine

  subroutine pack_views(code, runs, pack, options, stat, errmsg)
    integer(c_int), intent(inout) :: code
    type(c_series), intent(in), contiguous :: runs(:)
    integer(int8), allocatable, intent(out) :: pack(:)
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_options) :: raw_options
    type(c_ptr) :: address
    integer(c_size_t) :: length
    call convert_options(code, options, raw_options)
    if (code == 0) code = c_pack_runs(runs, size(runs, 1, c_size_t), raw_options, address, length)
    call convert_pack(code, address, length, pack)
    call conclude(code, stat, errmsg)
  end subroutine

  !> Pools the runs of `count` packs, which are joined end to end.
  subroutine steadyrun_pool_runs(packs, count, estimate, stat, errmsg)
    integer(int8), intent(in), contiguous :: packs(:)
    integer, intent(in) :: count
    type(steadyrun_estimate), intent(out) :: estimate
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_estimate) :: raw
    integer(c_int) :: code
    code = 0
    call require_at_least(code, 'count', int(count, int64), 1)
    call prepare_estimate(raw)
    if (code == 0) code = c_pool_runs(packs, size(packs, 1, c_size_t), int(count, c_size_t), raw)
    call conclude_estimate(code, raw, estimate, stat, errmsg)
  end subroutine
end module steadyrun_private_analysis
