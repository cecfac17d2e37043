! What a monitor holds, in a form that survives every way in which Fortran copies a value.
!
! `source=`, array constructors and the compiler's temporaries copy components and call no
! procedure. So a monitor that was just created, loaded or assigned is only its checkpoint, a plain
! value. Its first change moves it into a C monitor, which it reaches through a slot. A copy made
! after that has a token at another address, and so knows that the slot is not its own. It may read
! the monitor there, or copy it, for as long as the stamps agree.
module steadyrun_private_state
  use, intrinsic :: iso_fortran_env, only: int8
  use steadyrun_private_errors
  implicit none

  type :: monitor_state
    character(kind=c_char), allocatable :: names(:) !< Joined end to end.
    integer(c_int), allocatable :: name_ends(:) !< 0, and then where each one ends.
    integer :: columns = 0
    integer(c_int) :: threads = 0

    integer(int8), allocatable :: checkpoint(:)
    integer(int64) :: rows = 0 !< In the checkpoint.

    integer(c_int), allocatable :: token !< Only with a slot.
    type(c_ptr) :: owners_token = c_null_ptr
    type(c_slot), pointer :: slot => null()
    integer(c_int64_t) :: stamp = 0
  contains
    final :: release
  end type

  !> A C monitor to read from, until `end_reading`.
  type :: reading
    type(c_ptr) :: monitor = c_null_ptr
    logical :: is_temporary = .false.
  end type

contains

  pure logical function has_slot(state)
    type(monitor_state), intent(in) :: state
    has_slot = allocated(state%token)
    if (has_slot) has_slot = state%slot%stamp == state%stamp
  end function

  logical function owns_slot(state)
    type(monitor_state), intent(in), target :: state
    owns_slot = has_slot(state)
    if (owns_slot) owns_slot = c_associated(state%owners_token, c_loc(state%token))
  end function

  logical function is_alias(state, other)
    type(monitor_state), intent(in), target :: state, other
    is_alias = allocated(state%name_ends) .and. allocated(other%name_ends)
    if (is_alias) is_alias = c_associated(c_loc(state%name_ends), c_loc(other%name_ends))
  end function

  impure elemental subroutine release(state)
    type(monitor_state), intent(inout) :: state
    if (owns_slot(state)) call c_private_return_slot(c_loc(state%slot))
    if (allocated(state%token)) deallocate (state%token)
  end subroutine

  subroutine move_state(from, to)
    type(monitor_state), intent(inout) :: from, to
    call release(to)
    call move_alloc(from%names, to%names)
    call move_alloc(from%name_ends, to%name_ends)
    call move_alloc(from%checkpoint, to%checkpoint)
    call move_alloc(from%token, to%token)
    to%owners_token = from%owners_token
    to%slot => from%slot
    to%stamp = from%stamp
    to%columns = from%columns
    to%threads = from%threads
    to%rows = from%rows
  end subroutine

  subroutine clear(state)
    type(monitor_state), intent(inout) :: state
    type(monitor_state) :: empty
    call move_state(empty, state)
  end subroutine

  pure integer(int64) function rows_of(state)
    type(monitor_state), intent(in) :: state
    rows_of = state%rows
    if (has_slot(state)) rows_of = c_monitor_samples(state%slot%monitor)
  end function

  subroutine require_usable(code, state)
    integer(c_int), intent(inout) :: code
    type(monitor_state), intent(in) :: state
    if (allocated(state%checkpoint) .or. has_slot(state)) return
    if (allocated(state%token)) then
      call refuse(code, 'the monitor is a copy that was not made by assignment, and its '// &
                  'original has since changed or gone: copy monitors with =')
    else
      call refuse(code, 'the monitor has been neither created nor loaded')
    end if
  end subroutine

  !> After a failure `bytes` is empty.
  subroutine save_checkpoint(code, monitor, bytes)
    integer(c_int), intent(inout) :: code
    type(c_ptr), intent(in) :: monitor
    integer(int8), allocatable, intent(out), target :: bytes(:)
    integer(c_size_t) :: length
    if (code == 0) code = c_monitor_save(monitor, c_null_ptr, 0_c_size_t, length)
    if (code == 0) then
      allocate (bytes(length))
      code = c_monitor_save(monitor, c_loc(bytes), size(bytes, 1, c_size_t), length)
    end if
    if (code /= 0) bytes = [integer(int8) ::]
  end subroutine

  !> Makes a C monitor the state, which a failure leaves as it was.
  subroutine describe(code, state, monitor, threads)
    integer(c_int), intent(inout) :: code
    type(monitor_state), intent(inout) :: state
    type(c_ptr), intent(in) :: monitor
    integer(c_int), intent(in) :: threads
    type(monitor_state) :: new
    integer(c_size_t) :: i, metrics
    call save_checkpoint(code, monitor, new%checkpoint)
    if (code /= 0) return
    metrics = c_monitor_metrics(monitor)
    allocate (new%name_ends(metrics + 1), source=0_c_int)
    do i = 1, metrics
      new%name_ends(i + 1) = new%name_ends(i) + int(c_strlen(c_monitor_name(monitor, i - 1)))
    end do
    allocate (new%names(new%name_ends(metrics + 1)))
    do i = 1, metrics
      associate (name => new%names(new%name_ends(i) + 1:new%name_ends(i + 1)))
        call c_private_read(c_monitor_name(monitor, i - 1), size(name, 1, c_size_t), name)
      end associate
    end do
    new%columns = int(c_monitor_columns(monitor))
    new%threads = threads
    new%rows = c_monitor_samples(monitor)
    call move_state(new, state)
  end subroutine

  !> The same for a C monitor that is then destroyed.
  subroutine set_state(code, state, monitor, threads)
    integer(c_int), intent(inout) :: code
    type(monitor_state), intent(inout) :: state
    type(c_ptr), intent(in) :: monitor
    integer(c_int), intent(in) :: threads
    if (code /= 0) return
    call describe(code, state, monitor, threads)
    call c_monitor_destroy(monitor)
  end subroutine

  !> `copy` starts empty, and stays so for an empty state.
  subroutine duplicate(code, state, copy)
    integer(c_int), intent(inout) :: code
    type(monitor_state), intent(in) :: state
    type(monitor_state), intent(inout) :: copy
    type(reading) :: view
    if (.not. allocated(state%name_ends)) return
    call begin_reading(code, state, view)
    call describe(code, copy, view%monitor, state%threads)
    call end_reading(view)
  end subroutine

  !> With no `stat`, a failure empties the state: the old one must not pass for the copy.
  subroutine assign_state(state, other)
    type(monitor_state), intent(inout) :: state
    type(monitor_state), intent(in) :: other
    type(monitor_state) :: copy
    integer(c_int) :: code
    if (is_alias(state, other)) return
    code = 0
    call duplicate(code, other, copy)
    call move_state(copy, state)
    call conclude(code)
  end subroutine

  subroutine begin_reading(code, state, view)
    integer(c_int), intent(inout) :: code
    type(monitor_state), intent(in) :: state
    type(reading), intent(out) :: view
    call require_usable(code, state)
    if (code /= 0) return
    view%is_temporary = allocated(state%checkpoint)
    if (view%is_temporary) then
      code = c_monitor_load(state%checkpoint, size(state%checkpoint, 1, c_size_t), state%threads, &
                            view%monitor)
    else
      view%monitor = state%slot%monitor
    end if
  end subroutine

  impure elemental subroutine end_reading(view)
    type(reading), intent(in) :: view
    if (view%is_temporary) call c_monitor_destroy(view%monitor)
  end subroutine

  subroutine take_slot(code, state)
    integer(c_int), intent(inout) :: code
    type(monitor_state), intent(inout), target :: state
    type(reading) :: view
    type(c_ptr) :: own, slot
    call begin_reading(code, state, view)
    own = view%monitor
    if (code == 0 .and. .not. view%is_temporary) code = c_monitor_copy(view%monitor, own)
    if (code == 0) code = c_private_take_slot(own, slot)
    if (code /= 0) return
    if (allocated(state%checkpoint)) deallocate (state%checkpoint)
    if (.not. allocated(state%token)) allocate (state%token, source=0_c_int)
    state%owners_token = c_loc(state%token)
    call c_f_pointer(slot, state%slot)
    state%stamp = state%slot%stamp
    state%rows = 0
  end subroutine

  !> Gives the state a slot of its own, and ends its sharing with any copies.
  subroutine begin_change(code, state)
    integer(c_int), intent(inout) :: code
    type(monitor_state), intent(inout) :: state
    if (.not. owns_slot(state)) call take_slot(code, state)
    if (code /= 0) return
    state%stamp = state%stamp + 1
    state%slot%stamp = state%stamp
  end subroutine
end module steadyrun_private_state
