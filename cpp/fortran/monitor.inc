! The monitor, its checkpoints, and pooling.
module steadyrun_private_monitor
  use, intrinsic :: iso_fortran_env, only: int32, real32
  use steadyrun_private_results
  use steadyrun_private_state
  use steadyrun_private_real32, only: view32 => view, view_table32 => view_table
  use steadyrun_private_real64, only: view64 => view, view_table64 => view_table
  implicit none
  private
  public :: steadyrun_metric, steadyrun_monitor, steadyrun_pool_monitors, steadyrun_pool_checkpoints
  public :: assignment(=)

  !> Such as `steadyrun_metric('energy', expression='mean(num) / mean(den)', rtol=1d-3)`.
  type :: steadyrun_metric
    character(:), allocatable :: name
    real(real64) :: rtol = 0, atol = 0 !< With neither it takes those of the options.
    character(:), allocatable :: expression !< Derives it from the columns. Such metrics come last.
    character(:), allocatable :: weights !< The column that holds its weights.
    real(real64) :: period = 0 !< Makes it an angle, with a circular mean. 0: none.
    logical :: must_vary = .false. !< It cannot converge by never having moved.
  end type

  !> Follows a running simulation in bounded memory, and says when it can stop. It frees itself,
  !> and assignment copies it.
  type :: steadyrun_monitor
    private
    type(monitor_state) :: state
  contains
    generic :: create => create_one, create_named, create_described
    generic :: add => add_value64, add_value32, add_row64, add_row32
    generic :: extend => extend_values64, extend_values32, extend_rows64, extend_rows32
    generic :: result => result_at, result_named
    generic :: set_max_samples => set_max_samples64, set_max_samples32
    generic :: set_must_vary => set_must_vary_at, set_must_vary_named
    generic :: save => save_file, save_bytes
    generic :: load => load_file, load_bytes
    generic :: assignment(=) => assign
    procedure :: report, samples, metrics, columns, name, destroy
    procedure, private :: create_one, create_named, create_described
    procedure, private :: add_value64, add_value32, add_row64, add_row32
    procedure, private :: extend_values64, extend_values32, extend_rows64, extend_rows32
    procedure, private :: result_at, result_named, set_max_samples64, set_max_samples32
    procedure, private :: set_must_vary_at, set_must_vary_named
    procedure, private :: save_file, save_bytes, load_file, load_bytes, assign
  end type

  interface assignment(=)
    module procedure assign_list, assign_to_each
  end interface

  !> The C results of a report, while it is being made.
  type :: kept_report
    type(c_estimate), allocatable :: estimates(:)
    type(c_ptr) :: address = c_null_ptr
    integer(c_size_t) :: count = 0
    type(c_progress) :: progress
  end type

contains

  ! Copying and freeing one

  !> Frees the monitor now. It may be created or loaded again.
  impure elemental subroutine destroy(self)
    class(steadyrun_monitor), intent(inout) :: self
    call clear(self%state)
  end subroutine

  ! Where the two sides of an assignment overlap, gfortran reads the right side's components again
  ! afterwards. They are therefore moved and never freed, which no elemental procedure could do.

  subroutine assign(self, other)
    class(steadyrun_monitor), intent(inout) :: self
    type(steadyrun_monitor), intent(in) :: other
    call assign_state(self%state, other%state)
  end subroutine

  subroutine assign_to_each(selves, other)
    type(steadyrun_monitor), intent(inout) :: selves(:)
    type(steadyrun_monitor), intent(in) :: other
    integer :: i
    do i = 1, size(selves)
      call assign(selves(i), other)
    end do
  end subroutine

  subroutine assign_list(selves, others)
    type(steadyrun_monitor), intent(inout) :: selves(:)
    type(steadyrun_monitor), intent(in) :: others(:)
    type(monitor_state), allocatable :: copies(:)
    integer(c_int) :: code
    integer :: i, j
    code = 0
    if (size(selves) /= size(others)) then
      call refuse(code, 'an assignment cannot resize an array of monitors: allocate it first')
      call conclude(code)
      return
    end if
    allocate (copies(size(selves)))
    do i = 1, size(selves)
      do j = 1, size(selves)
        if (is_alias(selves(j)%state, others(i)%state)) exit
      end do
      if (j <= size(selves)) then
        call move_state(selves(j)%state, copies(i))
      else
        call duplicate(code, others(i)%state, copies(i))
      end if
    end do
    do i = 1, size(selves)
      call move_state(copies(i), selves(i)%state)
    end do
    call conclude(code)
  end subroutine

  ! Making one

  subroutine create_one(self, name, options, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    character(*), intent(in) :: name
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call create_named(self, [name], options, stat, errmsg)
  end subroutine

  subroutine create_named(self, names, options, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    character(*), intent(in) :: names(:)
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(steadyrun_metric) :: described(size(names))
    integer :: i
    do i = 1, size(names)
      described(i)%name = names(i)
    end do
    call create_described(self, described, options, stat, errmsg)
  end subroutine

  subroutine create_described(self, metrics, options, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    type(steadyrun_metric), intent(in) :: metrics(:)
    type(steadyrun_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_text), target :: texts(3, size(metrics))
    type(c_metric) :: raw(size(metrics))
    type(c_options) :: raw_options
    type(c_ptr) :: monitor
    integer(c_int) :: code
    integer :: i
    do i = 1, size(metrics)
      associate (given => metrics(i))
        raw(i) = c_metric(c_sizeof(raw(i)), c_null_ptr, given%rtol, given%atol, c_null_ptr, &
                          c_null_ptr, given%period, flag(given%must_vary))
        if (allocated(given%name)) raw(i)%name = keep(texts(1, i), given%name)
        if (allocated(given%expression)) raw(i)%expression = keep(texts(2, i), given%expression)
        if (allocated(given%weights)) raw(i)%weights = keep(texts(3, i), given%weights)
      end associate
    end do
    code = 0
    call convert_options(code, options, raw_options)
    if (code == 0) then
      code = c_monitor_create_with_metrics(raw, size(raw, 1, c_size_t), raw_options, monitor)
    end if
    call set_state(code, self%state, monitor, raw_options%threads)
    call conclude(code, stat, errmsg)
  end subroutine

  ! Feeding it. A failure sets `done`, so that no loop runs on with its rows refused.

  subroutine add_row(self, row, width, done, stat, errmsg)
    type(steadyrun_monitor), intent(inout) :: self
    integer(c_size_t), intent(in) :: width
    real(real64), intent(in) :: row(width)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code, answer
    code = 0
    answer = 1
    call begin_change(code, self%state)
    if (code == 0) code = c_monitor_add(self%state%slot%monitor, row, width, answer)
    if (present(done)) done = answer /= 0
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine extend_views(self, views, width, done, stat, errmsg)
    type(steadyrun_monitor), intent(inout) :: self
    integer, intent(in) :: width
    type(c_series), intent(in) :: views(width)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code, answer
    code = 0
    answer = 1
    call begin_change(code, self%state)
    if (code == 0) then
      code = c_monitor_extend_columns(self%state%slot%monitor, views, int(width, c_size_t), answer)
    end if
    if (present(done)) done = answer /= 0
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine add_value64(self, value, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real64), intent(in) :: value
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_row(self, [value], 1_c_size_t, done, stat, errmsg)
  end subroutine

  subroutine add_value32(self, value, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real32), intent(in) :: value
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_row(self, [real(value, real64)], 1_c_size_t, done, stat, errmsg)
  end subroutine

  subroutine add_row64(self, row, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real64), intent(in) :: row(:)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_row(self, row, size(row, 1, c_size_t), done, stat, errmsg)
  end subroutine

  subroutine add_row32(self, row, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real32), intent(in) :: row(:)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_row(self, real(row, real64), size(row, 1, c_size_t), done, stat, errmsg)
  end subroutine

  subroutine extend_values64(self, values, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real64), intent(in), target :: values(:)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call extend_views(self, [view64(values)], 1, done, stat, errmsg)
  end subroutine

  subroutine extend_values32(self, values, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real32), intent(in), target :: values(:)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call extend_views(self, [view32(values)], 1, done, stat, errmsg)
  end subroutine

  subroutine extend_rows64(self, rows, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real64), intent(in), target :: rows(:, :)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call extend_views(self, view_table64(rows), size(rows, 2), done, stat, errmsg)
  end subroutine

  subroutine extend_rows32(self, rows, done, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    real(real32), intent(in), target :: rows(:, :)
    logical, intent(out), optional :: done
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call extend_views(self, view_table32(rows), size(rows, 2), done, stat, errmsg)
  end subroutine

  ! Its metrics. The counts are 0 for a monitor that has not been created.

  pure integer(int64) function samples(self)
    class(steadyrun_monitor), intent(in) :: self
    samples = rows_of(self%state)
  end function

  pure integer function metrics(self)
    class(steadyrun_monitor), intent(in) :: self
    metrics = 0
    if (allocated(self%state%name_ends)) metrics = size(self%state%name_ends) - 1
  end function

  !> How many values a row has: the metrics that have no expression.
  pure integer function columns(self)
    class(steadyrun_monitor), intent(in) :: self
    columns = self%state%columns
  end function

  pure integer function name_length(self, metric)
    class(steadyrun_monitor), intent(in) :: self
    integer, intent(in) :: metric
    name_length = 0
    if (metric < 1 .or. metric > metrics(self)) return
    name_length = self%state%name_ends(metric + 1) - self%state%name_ends(metric)
  end function

  !> Empty if there is no such metric.
  pure function name(self, metric)
    class(steadyrun_monitor), intent(in) :: self
    integer, intent(in) :: metric
    character(name_length(self, metric)) :: name
    integer :: i
    do i = 1, len(name)
      name(i:i) = self%state%names(self%state%name_ends(metric) + i)
    end do
  end function

  subroutine require_metric(code, self, metric)
    integer(c_int), intent(inout) :: code
    class(steadyrun_monitor), intent(in) :: self
    integer, intent(in) :: metric
    call require_usable(code, self%state)
    if (metric >= 1 .and. metric <= metrics(self)) return
    call refuse(code, 'metric must be from 1 to '//trim(decimal(int(metrics(self), int64)))// &
                ', got '//trim(decimal(int(metric, int64))))
  end subroutine

  subroutine find_metric(code, self, wanted, metric)
    integer(c_int), intent(inout) :: code
    class(steadyrun_monitor), intent(in) :: self
    character(*), intent(in) :: wanted
    integer, intent(out) :: metric
    call require_usable(code, self%state)
    do metric = 1, metrics(self)
      if (name(self, metric) == wanted) return
    end do
    call refuse(code, "there is no metric named '"//trim(wanted)//"'")
  end subroutine

  !> Lets a run that has reached `max_samples` go on. 0: no limit.
  subroutine set_max_samples64(self, max_samples, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    integer(int64), intent(in) :: max_samples
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    code = 0
    call require_at_least(code, 'max_samples', max_samples, 0)
    call begin_change(code, self%state)
    if (code == 0) code = c_monitor_set_max_samples(self%state%slot%monitor, max_samples)
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine set_max_samples32(self, max_samples, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    integer(int32), intent(in) :: max_samples
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call set_max_samples64(self, int(max_samples, int64), stat, errmsg)
  end subroutine

  subroutine set_must_vary_at(self, metric, must_vary, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    integer, intent(in) :: metric
    logical, intent(in) :: must_vary
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    code = 0
    call require_metric(code, self, metric)
    call begin_change(code, self%state)
    if (code == 0) then
      code = c_monitor_set_must_vary(self%state%slot%monitor, int(metric - 1, c_size_t), &
                                     flag(must_vary))
    end if
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine set_must_vary_named(self, metric, must_vary, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    character(*), intent(in) :: metric
    logical, intent(in) :: must_vary
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    integer :: position
    code = 0
    call find_metric(code, self, metric, position)
    if (code == 0) then
      call set_must_vary_at(self, position, must_vary, stat, errmsg)
    else
      call conclude(code, stat, errmsg)
    end if
  end subroutine

  ! What it has found

  subroutine give_result(code, self, metric, estimate, stat, errmsg)
    integer(c_int), intent(inout) :: code
    class(steadyrun_monitor), intent(in) :: self
    integer, intent(in) :: metric
    type(steadyrun_estimate), intent(out) :: estimate
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(reading) :: view
    type(c_estimate) :: raw
    call require_metric(code, self, metric)
    call begin_reading(code, self%state, view)
    call prepare_estimate(raw)
    if (code == 0) code = c_monitor_result(view%monitor, int(metric - 1, c_size_t), raw)
    call end_reading(view)
    call conclude_estimate(code, raw, estimate, stat, errmsg)
  end subroutine

  subroutine result_at(self, metric, estimate, stat, errmsg)
    class(steadyrun_monitor), intent(in) :: self
    integer, intent(in) :: metric
    type(steadyrun_estimate), intent(out) :: estimate
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    code = 0
    call give_result(code, self, metric, estimate, stat, errmsg)
  end subroutine

  subroutine result_named(self, metric, estimate, stat, errmsg)
    class(steadyrun_monitor), intent(in) :: self
    character(*), intent(in) :: metric
    type(steadyrun_estimate), intent(out) :: estimate
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    integer :: position
    code = 0
    call find_metric(code, self, metric, position)
    call give_result(code, self, position, estimate, stat, errmsg)
  end subroutine

  subroutine prepare_report(raw, estimates)
    type(kept_report), intent(out), target :: raw
    type(steadyrun_estimate), intent(in), optional :: estimates(:)
    raw%progress%struct_size = c_sizeof(raw%progress)
    if (.not. present(estimates)) return
    raw%count = size(estimates)
    allocate (raw%estimates(max(size(estimates), 1)))
    call prepare_estimate(raw%estimates)
    raw%address = c_loc(raw%estimates)
  end subroutine

  subroutine conclude_report(code, raw, estimates, progress, stat, errmsg)
    integer(c_int), intent(in) :: code
    type(kept_report), intent(in) :: raw
    type(steadyrun_estimate), intent(inout), optional :: estimates(:)
    type(steadyrun_progress), intent(out), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: i
    do i = 1, int(raw%count)
      call convert_estimate(code, raw%estimates(i), estimates(i))
    end do
    if (present(progress)) call convert_progress(code, raw%progress, progress)
    call conclude(code, stat, errmsg)
  end subroutine

  !> `estimates` has one for each metric. With `ended` the caller ends the run here, as at a time
  !> limit: unless it has converged, its statuses are as at `max_samples`.
  subroutine report(self, estimates, progress, ended, stat, errmsg)
    class(steadyrun_monitor), intent(in) :: self
    type(steadyrun_estimate), intent(out), optional :: estimates(:)
    type(steadyrun_progress), intent(out), optional :: progress
    logical, intent(in), optional :: ended
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_report), target :: raw
    type(reading) :: view
    integer(c_int) :: code
    code = 0
    call begin_reading(code, self%state, view)
    call prepare_report(raw, estimates)
    if (code == 0) then
      code = c_monitor_report(view%monitor, flag(ended), raw%address, raw%count, raw%progress)
    end if
    call end_reading(view)
    call conclude_report(code, raw, estimates, progress, stat, errmsg)
  end subroutine

  !> The report of the monitors of independent runs, pooled as replications.
  subroutine steadyrun_pool_monitors(monitors, estimates, progress, ended, stat, errmsg)
    type(steadyrun_monitor), intent(in) :: monitors(:)
    type(steadyrun_estimate), intent(out), optional :: estimates(:)
    type(steadyrun_progress), intent(out), optional :: progress
    logical, intent(in), optional :: ended
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_report), target :: raw
    type(reading) :: views(size(monitors))
    type(c_ptr) :: handles(size(monitors))
    integer(c_int) :: code
    integer :: i
    code = 0
    do i = 1, size(monitors)
      call begin_reading(code, monitors(i)%state, views(i))
      handles(i) = views(i)%monitor
    end do
    call prepare_report(raw, estimates)
    if (code == 0) then
      code = c_pool_monitors(handles, size(handles, 1, c_size_t), flag(ended), raw%address, &
                             raw%count, raw%progress)
    end if
    call end_reading(views)
    call conclude_report(code, raw, estimates, progress, stat, errmsg)
  end subroutine

  !> The same for `count` checkpoints, which are joined end to end.
  subroutine steadyrun_pool_checkpoints(checkpoints, count, estimates, progress, ended, threads, &
                                        stat, errmsg)
    integer(int8), intent(in), contiguous :: checkpoints(:)
    integer, intent(in) :: count
    type(steadyrun_estimate), intent(out), optional :: estimates(:)
    type(steadyrun_progress), intent(out), optional :: progress
    logical, intent(in), optional :: ended
    integer, intent(in), optional :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(kept_report), target :: raw
    integer(c_int) :: code
    code = 0
    call require_at_least(code, 'count', int(count, int64), 1)
    call prepare_report(raw, estimates)
    if (code == 0) then
      code = c_pool_checkpoints(checkpoints, size(checkpoints, 1, c_size_t), int(count, c_size_t), &
                                limit(threads), flag(ended), raw%address, raw%count, raw%progress)
    end if
    call conclude_report(code, raw, estimates, progress, stat, errmsg)
  end subroutine

  ! Checkpoints

  pure integer(c_int) function limit(threads)
    integer, intent(in), optional :: threads
    limit = 0
    if (present(threads)) limit = threads
  end function

  !> Whenever the process dies, the file is the old checkpoint or the new one.
  subroutine save_file(self, path, stat, errmsg)
    class(steadyrun_monitor), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(reading) :: view
    integer(c_int) :: code
    code = 0
    call begin_reading(code, self%state, view)
    if (code == 0) code = c_monitor_save_file(view%monitor, trim(path)//c_null_char)
    call end_reading(view)
    call conclude(code, stat, errmsg)
  end subroutine

  !> After a failure `bytes` is empty, so that it can still be gathered.
  subroutine save_bytes(self, bytes, stat, errmsg)
    class(steadyrun_monitor), intent(in) :: self
    integer(int8), allocatable, intent(out) :: bytes(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(reading) :: view
    integer(c_int) :: code
    code = 0
    call begin_reading(code, self%state, view)
    call save_checkpoint(code, view%monitor, bytes)
    call end_reading(view)
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine load_file(self, path, threads, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(in), optional :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: monitor
    integer(c_int) :: code
    code = c_monitor_load_file(trim(path)//c_null_char, limit(threads), monitor)
    call set_state(code, self%state, monitor, limit(threads))
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine load_bytes(self, bytes, threads, stat, errmsg)
    class(steadyrun_monitor), intent(inout) :: self
    integer(int8), intent(in), contiguous :: bytes(:)
    integer, intent(in), optional :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: monitor
    integer(c_int) :: code
    code = c_monitor_load(bytes, size(bytes, 1, c_size_t), limit(threads), monitor)
    call set_state(code, self%state, monitor, limit(threads))
    call conclude(code, stat, errmsg)
  end subroutine
end module steadyrun_private_monitor
