program test_fortran_monitor
  use checks
  implicit none
  type :: simulation
    integer :: step = 0
    type(steadyrun_monitor) :: monitor
  end type
  character(10), parameter :: names(2) = ['energy    ', 'volume    ']

  call rows_in_any_grouping()
  call derived_metrics()
  call checkpoints()
  call pooling()
  call assignment_copies()
  call other_copies_are_safe()
  call failures_end_the_loop()
  call report()

contains

  subroutine rows_in_any_grouping()
    real(real32) :: rows(20000, 2)
    type(steadyrun_monitor) :: by_row, at_once
    type(steadyrun_estimate) :: e, both(2), expected
    type(steadyrun_progress) :: progress
    logical :: done
    integer :: t
    rows = real(reshape(noise(40000, 1), shape(rows)), real32)
    call by_row%create(names, steadyrun_options(rtol=0.02d0))
    at_once = by_row
    do t = 1, size(rows, 1)
      call by_row%add(rows(t, :), done)
      if (done) exit
    end do
    call check(done .and. t >= 1024 .and. by_row%samples() == t, 'the run stops')
    call at_once%extend(real(rows(:t, :), real64), done)
    call at_once%report(both, progress)
    call check(done .and. progress%converged .and. progress%samples == t, 'the report')
    call by_row%result('volume   ', e)
    call steadyrun_analyze(rows(:t, 2), expected, steadyrun_options(rtol=0.02d0))
    call check(same(e, expected) .and. same(both(2), expected), 'by name')
    call by_row%result(1, e)
    call check(same(e, both(1)) .and. by_row%name(1)//'.' == 'energy.', 'by position')
    call by_row%result(0, e, stat, errmsg)
    call check_refused('from 1 to 2, got 0')
    call by_row%report(both(:1), stat=stat, errmsg=errmsg)
    call check_refused('which is 2, got 1')
    call check(.not. both(1)%converged, 'no old result is left')
  end subroutine

  subroutine derived_metrics()
    real(real64) :: rows(4096, 3)
    type(steadyrun_metric) :: metrics(4)
    type(steadyrun_monitor) :: monitor
    type(steadyrun_estimate) :: e(4)
    rows = reshape(noise(size(rows), 2), shape(rows))
    rows(:, 3) = modulo(rows(:, 3) - 0.25d0, 8d0)
    metrics(1) = steadyrun_metric('queue', weights='dt  ')
    metrics(2) = steadyrun_metric('dt')
    metrics(3) = steadyrun_metric('phi', period=8)
    metrics(4) = steadyrun_metric('rate', expression='1 / mean(dt)', rtol=1d-6)
    call monitor%create(metrics, steadyrun_options(warmup=0))
    call monitor%extend(rows)
    call monitor%report(e)
    call check(monitor%columns() == 3 .and. monitor%metrics() == 4, 'columns and metrics')
    call check(near(e(1)%mean, sum(rows(:, 1)*rows(:, 2))/sum(rows(:, 2))), 'weights')
    call check(abs(e(3)%mean - 0.25d0) < 0.02d0, 'a period')
    call check(near(e(4)%mean, 4096/sum(rows(:, 2))), 'an expression')
    call check(e(4)%status == steadyrun_status_imprecise, 'its own tolerance')
    deallocate (metrics(2)%name)
    call monitor%create(metrics, stat=stat, errmsg=errmsg)
    call check_refused('name')
  end subroutine

  subroutine checkpoints()
    character(40), parameter :: path = 'test_fortran_monitor.ckpt'
    type(steadyrun_monitor) :: monitor, resumed
    integer(int8), allocatable :: bytes(:), expected(:)
    logical :: done
    integer :: unit
    call monitor%create('x', steadyrun_options(rtol=1d-9, max_samples=2000))
    call monitor%set_must_vary('x', .true.)
    call monitor%extend(noise(2000, 3), done)
    call check(done, 'max_samples')
    call monitor%save(path)
    call resumed%load(path)
    call monitor%set_max_samples(0)
    call resumed%set_max_samples(0_int64)
    call monitor%add(0.5d0)
    call resumed%add(0.5, done)
    call monitor%save(expected)
    call resumed%save(bytes)
    call check(.not. done .and. size(bytes) > 1000 .and. all(bytes == expected), 'a resumed run')
    call resumed%load(bytes(:100), stat=stat, errmsg=errmsg)
    call check_refused('cut short', steadyrun_error_checkpoint)
    open (newunit=unit, file='test_fortran_monitor.ckpt', status='old')
    close (unit, status='delete')
    call resumed%load(path, stat=stat, errmsg=errmsg)
    call check_refused("cannot read '"//trim(path)//"'", steadyrun_error_file)
    call check(resumed%samples() == 2001, 'a failed load loses nothing')
  end subroutine

  subroutine pooling()
    real(real64) :: runs(3000, 2)
    type(steadyrun_monitor) :: monitors(2)
    type(steadyrun_estimate) :: e(1), expected
    type(steadyrun_progress) :: progress
    integer(int8), allocatable :: first(:), second(:)
    runs = reshape(noise(6000, 4), shape(runs))
    call monitors(1)%create('x')
    monitors(2) = monitors(1)
    call monitors(1)%extend(runs(:, 1))
    call monitors(2)%extend(runs(:2500, 2))
    call steadyrun_analyze_replications(runs, expected, lengths=[3000, 2500])
    call steadyrun_pool_monitors(monitors, e, progress)
    call check(same(e(1), expected) .and. progress%samples == 5500, 'pooled monitors')
    call monitors(1)%save(first)
    call monitors(2)%save(second)
    call steadyrun_pool_checkpoints([first, second], 2, e)
    call check(same(e(1), expected), 'pooled checkpoints')
    call monitors(2)%destroy()
    call steadyrun_pool_monitors(monitors, e, progress, stat=stat, errmsg=errmsg)
    call check_refused('neither created nor loaded')
    call check(progress%done .and. .not. progress%converged, 'a failed report')
  end subroutine

  subroutine assignment_copies()
    type(steadyrun_monitor) :: a, b, never, several(3)
    type(steadyrun_monitor), allocatable :: list(:), moved(:)
    type(simulation) :: first, second
    integer :: i
    call a%create('x')
    call a%add(1d0)
    b = a
    call a%add(2d0)
    a = a
    call check(a%samples() == 2 .and. b%samples() == 1, 'a copy is its own')
    several = a
    call a%destroy()
    do i = 1, 3
      call several(i)%extend(noise(i, 5))
    end do
    call check(all([(several(i)%samples(), i=1, 3)] == [3, 4, 5]), 'one for all')
    allocate (list(3))
    list(:) = several
    call move_alloc(list, moved)
    call moved(2)%add(1d0)
    call check(moved(2)%samples() == 5 .and. several(2)%samples() == 4, 'move_alloc')
    call first%monitor%create('x')
    call first%monitor%add(1d0)
    call second%monitor%create('y')
    call second%monitor%add(1d0)
    call copy_simulation(first, second)
    call first%monitor%add(1d0)
    call second%monitor%extend([1d0, 2d0])
    call check(first%monitor%samples() == 2 .and. second%monitor%samples() == 3, 'a component')
    b = never
    call check(b%metrics() == 0, 'an empty one')
  end subroutine

  !> gfortran assigns to a temporary, copies that, and finalises it on return.
  subroutine copy_simulation(first, second)
    type(simulation), intent(in) :: first
    type(simulation), intent(inout) :: second
    second = first
  end subroutine

  subroutine other_copies_are_safe()
    type(steadyrun_monitor) :: original, successor
    type(steadyrun_monitor), allocatable :: clones(:), snapshot, orphan
    type(steadyrun_estimate) :: e
    call original%create('x')
    allocate (clones(2), source=original)
    call original%add(1d0)
    call clones(2)%extend([1d0, 2d0])
    call check(clones(1)%samples() == 0 .and. clones(2)%samples() == 2, 'source= a new monitor')
    deallocate (clones)
    allocate (clones(2), source=original)
    call clones(1)%add(1d0)
    call check(clones(1)%samples() == 2 .and. clones(2)%samples() == 1, 'source= one with rows')
    deallocate (clones)
    allocate (snapshot, source=original)
    call original%add(1d0, stat=stat)
    call check(stat == 0 .and. original%samples() == 2, 'the original is untouched')
    call snapshot%result(1, e, stat, errmsg)
    call check_refused('has since changed or gone')
    allocate (orphan, source=original)
    call original%destroy()
    call successor%create('y')
    call successor%add(1d0)
    call orphan%add(1d0, stat=stat, errmsg=errmsg)
    call check_refused('has since changed or gone')
    deallocate (orphan, snapshot)
    call check(successor%samples() == 1, 'the next owner of the slot is untouched')
  end subroutine

  subroutine failures_end_the_loop()
    type(steadyrun_monitor) :: monitor
    logical :: done
    call monitor%add(1d0, done, stat, errmsg)
    call check_refused('neither created nor loaded')
    call check(done, 'no monitor')
    call monitor%create(names, steadyrun_options(nan_policy=steadyrun_nan_raise))
    call monitor%add([1d0, 2d0, 3d0], done, stat, errmsg)
    call check_refused('got 3')
    call check(done, 'a wrong row')
    call monitor%extend([1d0, 2d0], done, stat, errmsg)
    call check_refused('got 1')
    call monitor%add([1d0, not_a_number()], done, stat, errmsg)
    call check_refused('volume')
    call monitor%set_max_samples(-1, stat, errmsg)
    call check_refused('got -1')
    call monitor%create(['x', 'x'], stat=stat, errmsg=errmsg)
    call check_refused('twice')
    call check(monitor%samples() == 0 .and. monitor%name(2) == 'volume', 'nothing has changed')
  end subroutine
end program test_fortran_monitor
