! Each rank has one run, and can make the others' too, to know what pooling must give.
program test_fortran_ranks
  use, intrinsic :: iso_c_binding, only: c_int, c_int8_t
  use checks
  implicit none

  interface
    subroutine start_ranks(rank, ranks) bind(c)
      import
      integer(c_int), intent(out) :: rank, ranks
    end subroutine
    subroutine gather_sizes(size, sizes) bind(c)
      import
      integer(c_int), value :: size
      integer(c_int), intent(out) :: sizes(*)
    end subroutine
    subroutine gather_bytes(own, size, all, sizes, starts) bind(c)
      import
      integer(c_int8_t), intent(in) :: own(*)
      integer(c_int), value :: size
      integer(c_int8_t), intent(out) :: all(*)
      integer(c_int), intent(in) :: sizes(*), starts(*)
    end subroutine
    subroutine end_ranks() bind(c)
    end subroutine
  end interface

  integer(c_int) :: rank, ranks, wanted
  character(8) :: argument

  call start_ranks(rank, ranks)
  call get_command_argument(1, argument)
  read (argument, *) wanted
  call check(ranks == wanted, 'the number of ranks')
  call pool()
  call end_ranks()
  call report()

contains

  function gathered(own) result(joined)
    integer(int8), intent(in) :: own(:)
    integer(int8), allocatable :: joined(:)
    integer(c_int) :: sizes(ranks), i
    call gather_sizes(size(own), sizes)
    allocate (joined(sum(sizes)))
    call gather_bytes(own, size(own), joined, sizes, [(sum(sizes(:i - 1)), i=1, ranks)])
  end function

  subroutine pool()
    real(real64) :: runs(1024*ranks, ranks)
    integer :: lengths(ranks), i
    integer(int8), allocatable :: own(:)
    type(steadyrun_estimate) :: e(1), expected
    type(steadyrun_scan) :: scan, whole
    type(steadyrun_monitor) :: monitor
    runs = reshape(noise(size(runs), 1), shape(runs))
    lengths = [(1024*i, i=1, ranks)]
    call steadyrun_analyze_replications(runs, expected, lengths=lengths)
    associate (x => runs(:lengths(rank + 1), rank + 1))
      call steadyrun_pack_runs(x, own)
      call steadyrun_pool_runs(gathered(own), ranks, e(1))
      call check(same(e(1), expected), 'runs')

      call monitor%create('x')
      call monitor%extend(x)
      call monitor%save(own)
      call steadyrun_pool_checkpoints(gathered(own), ranks, e)
      call check(same(e(1), expected), 'monitors')

      ! Bins of 8 divide every chain, so they are those of the chains joined.
      call steadyrun_pack_chain(x, own)
      call steadyrun_pool_chains(gathered(own), ranks, scan)
      call steadyrun_binning_scan([(runs(:lengths(i), i), i=1, ranks)], whole)
      call check(near(scan%curve(4)%standard_error, whole%curve(4)%standard_error), 'chains')

      call steadyrun_pack_runs(x, own, steadyrun_options(rtol=merge(-1, 1, rank == 1)), stat)
      call steadyrun_pool_runs(gathered(own), ranks, e(1), stat, errmsg)
      call check_refused('the bytes hold')
    end associate
  end subroutine
end program test_fortran_ranks
