! The binning scan, once an array of any kind has become a view.
module steadyrun_private_scans
  use steadyrun_private_results
  implicit none

  type :: steadyrun_scan_options
    integer(int64) :: b_max = 0 !< The largest bin. 0: a twentieth of the longest chain.
    real(real64) :: epsilon = 0.05_real64 !< A relative change below this counts as flat.
    integer :: plateau_len = 2 !< Successive flat changes that make a plateau.
    logical :: enable_ips = .true.
    logical :: confirm_plateau = .true. !< Reject a plateau that larger bins exceed.
    integer :: threads = 0 !< At most this many. 0: OpenMP's default.
  end type

  type :: steadyrun_scan_point
    integer(int64) :: b, num_bins
    real(real64) :: mean, mean_im, standard_error, tau_est
    logical :: valid !< Two bins or more, all finite.
  end type

  !> Names that end in `_im` hold imaginary parts. A failed call leaves these defaults, empty
  !> arrays, and its message as the reason.
  type :: steadyrun_scan
    real(real64) :: mean = nan, mean_im = nan, standard_error = nan, tau_est = nan, g_ips = nan
    integer(int64) :: bin_size = 0, samples = 0
    integer(int64) :: first_invalid = 0 !< Where the first NaN or infinity is, from 1. 0: none.
    integer :: chosen_index = 0 !< The error was read from `curve(chosen_index)`.
    integer :: status = steadyrun_status_invalid_data
    logical :: plateau_found = .false., unstable = .true., used_ips = .false.
    character(:), allocatable :: reason
    type(steadyrun_scan_point), allocatable :: curve(:)
    !> Indexed by the lag, from 0.
    real(real64), allocatable :: autocovariance(:), autocovariance_im(:)
    real(real64), allocatable :: autocorrelation(:), autocorrelation_im(:)
    type(c_scan), allocatable, private :: raw
  contains
    procedure :: dump
  end type

contains

  subroutine convert_scan_options(code, given, raw)
    integer(c_int), intent(inout) :: code
    type(steadyrun_scan_options), intent(in), optional :: given
    type(c_scan_options), intent(out) :: raw
    type(steadyrun_scan_options) :: own
    if (present(given)) own = given
    call require_at_least(code, 'b_max', own%b_max, 0)
    call require_at_least(code, 'plateau_len', int(own%plateau_len, int64), 1)
    if (is_zero(own%epsilon)) call refuse(code, 'epsilon must be positive and finite, got 0')
    raw = c_scan_options(c_sizeof(raw), own%b_max, own%epsilon, own%plateau_len, &
                         flag(.not. own%enable_ips), flag(.not. own%confirm_plateau), own%threads)
  end subroutine

  subroutine prepare_scan(scan)
    type(steadyrun_scan), intent(inout) :: scan
    allocate (scan%raw)
    scan%raw%struct_size = storage_size(scan%raw)/8
    scan%raw%points = 0
    scan%raw%lags = 0
  end subroutine

  elemental type(steadyrun_scan_point) function point_of(raw)
    type(c_scan_point), intent(in) :: raw
    point_of = steadyrun_scan_point(raw%b, raw%num_bins, raw%mean(1), raw%mean(2), &
                                    raw%standard_error, raw%tau_est, raw%valid /= 0)
  end function

  subroutine conclude_scan(code, scan, stat, errmsg)
    integer(c_int), intent(in) :: code
    type(steadyrun_scan), intent(inout) :: scan
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    associate (raw => scan%raw, lags => scan%raw%lags)
      scan%curve = point_of(raw%curve(:raw%points))
      allocate (scan%autocovariance(0:lags - 1), source=raw%autocovariance(1, :lags))
      allocate (scan%autocovariance_im(0:lags - 1), source=raw%autocovariance(2, :lags))
      allocate (scan%autocorrelation(0:lags - 1), source=raw%autocorrelation(1, :lags))
      allocate (scan%autocorrelation_im(0:lags - 1), source=raw%autocorrelation(2, :lags))
      if (code == 0) then
        scan%mean = raw%mean(1)
        scan%mean_im = raw%mean(2)
        scan%standard_error = raw%standard_error
        scan%tau_est = raw%tau_est
        scan%g_ips = raw%g_ips
        scan%bin_size = raw%bin_size
        scan%samples = raw%samples
        scan%first_invalid = raw%first_invalid + 1
        scan%chosen_index = int(raw%chosen_index) + 1
        scan%status = raw%status
        scan%plateau_found = raw%plateau_found /= 0
        scan%unstable = raw%unstable /= 0
        scan%used_ips = raw%used_ips /= 0
        call read_chars(raw%reason, scan%reason)
      else
        call read_text(c_last_error(), scan%reason)
      end if
    end associate
    call conclude(code, stat, errmsg)
  end subroutine

  subroutine scan_view(samples, scan, options, stat, errmsg)
    type(c_series), intent(in) :: samples
    type(steadyrun_scan), intent(out) :: scan
    type(steadyrun_scan_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_scan_options) :: raw_options
    integer(c_int) :: code
    code = 0
    call convert_scan_options(code, options, raw_options)
    call prepare_scan(scan)
    if (code == 0) code = c_binning_scan(samples, raw_options, scan%raw)
    call conclude_scan(code, scan, stat, errmsg)
  end subroutine

  subroutine pack_view_of_chain(samples, pack, options, stat, errmsg)
    type(c_series), intent(in) :: samples
    integer(int8), allocatable, intent(out) :: pack(:)
    type(steadyrun_scan_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_scan_options) :: raw_options
    type(c_ptr) :: address
    integer(c_size_t) :: length
    integer(c_int) :: code
    code = 0
    call convert_scan_options(code, options, raw_options)
    if (code == 0) code = c_pack_chain(samples, raw_options, address, length)
    call convert_pack(code, address, length, pack)
    call conclude(code, stat, errmsg)
  end subroutine

  !> The binning scan of the chains of `count` packs, which are joined end to end.
  subroutine steadyrun_pool_chains(packs, count, scan, stat, errmsg)
    integer(int8), intent(in), contiguous :: packs(:)
    integer, intent(in) :: count
    type(steadyrun_scan), intent(out) :: scan
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    code = 0
    call require_at_least(code, 'count', int(count, int64), 1)
    call prepare_scan(scan)
    if (code == 0) then
      code = c_pool_chains(packs, size(packs, 1, c_size_t), int(count, c_size_t), scan%raw)
    end if
    call conclude_scan(code, scan, stat, errmsg)
  end subroutine

  !> Writes KEY_bin_scan.csv and KEY_autocorr.csv in the folder, which is made if need be.
  subroutine dump(self, folder, key, stat, errmsg)
    class(steadyrun_scan), intent(in) :: self
    character(*), intent(in) :: folder, key
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: code
    code = 0
    if (allocated(self%raw)) then
      code = c_scan_dump(self%raw, trim(folder)//c_null_char, trim(key)//c_null_char)
    else
      call refuse(code, 'scan must hold the result of a binning scan')
    end if
    call conclude(code, stat, errmsg)
  end subroutine
end module steadyrun_private_scans
