// Runs LAMMPS until the density is known to a relative tolerance. The input script sets up a
// simulation at constant pressure, and leaves the run to this program.
//
//   cmake -S . -B build -DCMAKE_PREFIX_PATH="/where/steadyrun/is;/where/lammps/is"
//   cmake --build build && build/density in.liquid 0.01
//
// The exit status is 0 if the density has converged, 1 if not, and 2 after an error.
#include <lammps/library.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>
#include <steadyrun/monitor.hpp>
#include <string>

namespace {

constexpr int steps_a_sample = 10;

class Lammps {
 public:
  Lammps() {
    std::array<std::string, 3> words{"density", "-screen", "none"};
    std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
    handle_ = lammps_open_no_mpi(words.size(), arguments.data(), nullptr);
    if (handle_ == nullptr) {
      throw std::runtime_error("LAMMPS did not start");
    }
  }
  Lammps(const Lammps&) = delete;
  Lammps& operator=(const Lammps&) = delete;
  ~Lammps() {
    lammps_close(handle_);
    lammps_mpi_finalize();
  }

  void file(const char* path) {
    lammps_file(handle_, path);
    throw_on_error();
  }
  void command(const std::string& line) {
    lammps_command(handle_, line.c_str());
    throw_on_error();
  }
  double thermo(const char* keyword) {
    const double value = lammps_get_thermo(handle_, keyword);
    throw_on_error();
    return value;
  }
  bool is_first_rank() { return lammps_extract_setting(handle_, "world_rank") == 0; }

 private:
  void throw_on_error() {
    if (lammps_has_error(handle_) != 0) {
      std::array<char, 1024> message{};
      lammps_get_last_error_message(handle_, message.data(), message.size());
      throw std::runtime_error(message.data());
    }
  }

  void* handle_;
};

/// Every MPI rank sees the same densities, so all stop together without a message.
bool run(const char* script, double tolerance) {
  steadyrun::Config config;
  config.rtol = tolerance;
  steadyrun::RunLimits limits;
  limits.max_samples = 1'000'000;
  steadyrun::Monitor monitor({"density"}, config, limits);

  Lammps lammps;
  lammps.command("timer every 5");  // or no run is long enough to look at `timer timeout`
  lammps.file(script);
  lammps.command("run 0 post no");
  while (!monitor.done()) {
    const double due = lammps.thermo("step") + steps_a_sample;
    lammps.command("run " + std::to_string(steps_a_sample) + " pre no post no");
    if (lammps.thermo("step") < due) {
      break;  // by `timer timeout` or `fix halt`
    }
    monitor.add(lammps.thermo("density"));
  }

  const steadyrun::MonitorReport report = monitor.final_report();
  if (lammps.is_first_rank()) {
    const steadyrun::Estimate& density = report.estimates[0];
    std::printf("density %.5f +- %.5f %s\n", density.mean, density.half_width,
                std::string(to_string(density.status)).c_str());
    std::printf("Stopped after %zu steps. %s\n", monitor.samples() * steps_a_sample,
                report.reason.c_str());
  }
  return report.converged;
}

}  // namespace

int main(int argc, char** argv) {
  char* rest = nullptr;
  const double tolerance = argc == 3 ? std::strtod(argv[2], &rest) : 0;
  if (rest == nullptr || *rest != '\0') {
    std::fputs("usage: density INPUT_SCRIPT RELATIVE_TOLERANCE\n", stderr);
    return 2;
  }
  try {
    return run(argv[1], tolerance) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
