#include <filesystem>
#include <fstream>
#include <iterator>

#include "c_api_checks.hpp"
#include "steadyrun/monitor.hpp"

#ifdef __linux__
#include <sys/resource.h>

#include <csignal>
#endif

namespace {

namespace fs = std::filesystem;

std::string contents(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(in), {}};
}

void checkpoints_are_replaced_whole(const fs::path& folder) {
  const std::string path = (folder / "run.ckpt").string();
  const char* const names[] = {"x"};
  const std::vector<double> x = noise(1000, 1);
  steadyrun::Monitor twin({"x"});
  steadyrun_monitor* monitor = nullptr;
  CHECK(steadyrun_monitor_create(names, 1, nullptr, &monitor) == 0);
  CHECK(steadyrun_monitor_save_file(monitor, path.c_str()) == 0 && contents(path) == twin.save());
  CHECK(steadyrun_monitor_extend(monitor, x.data(), x.size(), 1, nullptr) == 0);

#ifdef __linux__
  // As when the disk fills up midway.
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit small{4096, limit.rlim_max};
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  setrlimit(RLIMIT_FSIZE, &small);
  const steadyrun_error error = steadyrun_monitor_save_file(monitor, path.c_str());
  setrlimit(RLIMIT_FSIZE, &limit);
  CHECK(refused(error, "cannot write", STEADYRUN_ERROR_FILE) && contents(path) == twin.save());
  CHECK(std::distance(fs::directory_iterator(folder), {}) == 1);

  const fs::perms own = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(path, own);
  fs::create_symlink("run.ckpt", folder / "link");
  CHECK(steadyrun_monitor_save_file(monitor, (folder / "link").c_str()) == 0);
  CHECK(fs::is_symlink(folder / "link") && fs::status(path).permissions() == own);
  CHECK(contents(path) != twin.save());
#endif

  twin.extend(x);
  CHECK(steadyrun_monitor_save_file(monitor, path.c_str()) == 0 && contents(path) == twin.save());
  const auto file_error = [](steadyrun_error got, const char* words) {
    return refused(got, words, STEADYRUN_ERROR_FILE);
  };
  const std::string nowhere = (folder / "missing" / "run.ckpt").string();
  CHECK(file_error(steadyrun_monitor_save_file(monitor, nowhere.c_str()), "missing"));
  CHECK(file_error(steadyrun_monitor_save_file(monitor, folder.string().c_str()), "regular file"));
  steadyrun_monitor_destroy(monitor);

  CHECK(steadyrun_monitor_load_file(path.c_str(), 0, &monitor) == 0);
  CHECK(steadyrun_monitor_samples(monitor) == 1000);
  steadyrun_monitor_destroy(monitor);
  CHECK(file_error(steadyrun_monitor_load_file(nowhere.c_str(), 0, &monitor), "cannot read"));
  CHECK(monitor == nullptr);
  fs::resize_file(path, 500);
  CHECK(refused(steadyrun_monitor_load_file(path.c_str(), 0, &monitor),
                "run.ckpt: the checkpoint is damaged", STEADYRUN_ERROR_CHECKPOINT));
}

template <class T>
void dumps_are_those_of_cpp(const std::vector<T>& x, const fs::path& folder) {
  steadyrun_scan scan = steadyrun_scan_init();
  CHECK(refused(steadyrun_scan_dump(&scan, folder.string().c_str(), "x"), "must hold"));
  CHECK(steadyrun_binning_scan(series(x), nullptr, &scan) == 0);
  CHECK(steadyrun_scan_dump(&scan, (folder / "c").string().c_str(), "x") == 0);
  steadyrun::BinningSEScan(x).dump((folder / "cpp").string(), "x");
  for (const char* name : {"x_bin_scan.csv", "x_autocorr.csv"}) {
    CHECK(contents(folder / "c" / name) == contents(folder / "cpp" / name));
  }
  const std::string under_a_file = (folder / "c" / "x_bin_scan.csv" / "deeper").string();
  CHECK(steadyrun_scan_dump(&scan, under_a_file.c_str(), "x") == STEADYRUN_ERROR_FILE);
}

}  // namespace

int main() {
  const fs::path folder =
      fs::temp_directory_path() / ("steadyrun-test-" + std::to_string(std::random_device()()));
  fs::create_directory(folder);
  checkpoints_are_replaced_whole(folder);
  dumps_are_those_of_cpp(noise(2000, 2), folder);
  dumps_are_those_of_cpp(complex_noise(2000, 3), folder);
  fs::remove_all(folder);
  return report();
}
