#include <filesystem>
#include <fstream>

#include "binning/scan.hpp"
#include "binning_reference.hpp"
#include "serial/packed_binning.hpp"

using namespace steadyrun;
using Complex = std::complex<double>;

namespace {

template <class T>
void curve_equals_the_gather() {
  for (const std::size_t n : {0, 1, 2, 39, 1024, 3001, 140001}) {
    const std::vector<T> x = chain<T>(n, n);
    CHECK(equals_gather(BinningSEScan(x), {x}, n / 20));
    CHECK(equals_gather(BinningSEScan<T>(x, 5000, 0.1, 3, false), {x}, 5000));
  }
}

template <class T>
void many_equal_one_by_one() {
  const std::vector<T> x = chain<T>(6000, 1);
  using View = std::conditional_t<std::is_same_v<T, double>, SeriesView, ComplexSeriesView>;
  const auto columns = BinningSEScanMany({View(x.data(), 3000, 2), View(x.data() + 1, 3000, 2)});
  std::map<std::string, std::vector<T>> named;
  for (std::size_t t = 0; t < x.size(); ++t) {
    named[t % 2 == 0 ? "even" : "odd"].push_back(x[t]);
  }
  CHECK(equals_gather(columns[1], {named["odd"]}, 150));
  CHECK(BinningSEScanMany(named).at("odd").standard_error == columns[1].standard_error);
}

/// Far more chains than a test can start as ranks, at sizes that no one unit holds.
void many_chains_merge() {
  for (const double unit : {1.0, 0x1p-900, 0x1p900}) {
    std::vector<std::vector<double>> chains;
    detail::BinningSummary total;
    for (std::size_t rank = 0; rank < 2000; ++rank) {
      std::vector<double> x = chain<double>(rank % 170, rank);
      chains.push_back(x);
      for (double& value : x) {
        value *= unit;
      }
      total = merge(total, detail::summarise({detail::observable_of(x)}, {})[0]);
    }
    auto scan = detail::scan_of<double>(total, {});
    for (auto& point : scan.curve) {
      point.mean /= unit;
      point.standard_error /= unit;
    }
    CHECK(equals_gather(scan, chains, 8));
    CHECK(close(scan.g_ips, 9, 0.1));
  }
}

/// The sizes that docs/mpi.md gives.
void summaries_are_small() {
  const auto bytes = [](const auto& x, bool enable_ips) {
    BinningOptions options;
    options.enable_ips = enable_ips;
    return detail::pack(detail::summarise({detail::observable_of(x)}, options)).size();
  };
  const std::vector<double> x = noise(1U << 17U, 2);
  const std::vector<Complex> z(x.begin(), x.end());
  CHECK(bytes(x, false) == 72 + 24 * 18);
  CHECK(bytes(x, true) == 72 + 24 * 18 + 32 * 32);
  CHECK(bytes(z, true) == 88 + 32 * 18 + 56 * 32);
}

void bad_options_throw() {
  const std::vector<float> x{1, 2};
  CHECK(BinningSEScan(x).mean == 1.5);
  CHECK(throws([&] { return BinningSEScan(x, 0, -0.05); }));
  CHECK(throws([&] { return BinningSEScan(x, 0, 0.05, 0); }));
  CHECK(BinningSEScan(x, SIZE_MAX).curve.size() == 8 * sizeof(std::size_t));
}

std::string text_of(const std::filesystem::path& path) {
  std::ifstream in(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(in), {}};
}

void dumps() {
  const auto folder = std::filesystem::temp_directory_path() /
                      ("steadyrun-test-" + std::to_string(std::random_device()()));
  const auto scan = BinningSEScan(std::vector<Complex>{{1, 5}, {3, 5}});
  CHECK(throws([&] { scan.dump(folder.string(), "../z"); }));
  CHECK(throws([&] { dump<Complex>({scan}, folder.string(), "z", {2}); }));
  CHECK(!std::filesystem::exists(folder));
  scan.dump(folder.string(), "z");
  CHECK(text_of(folder / "z_bin_scan.csv") ==
        "# table shape: (1, 5); observable shape: (); key: z\n"
        "b,num_bins,mean_re,mean_im,stderr\n1,2,2,5,1\n");
  dump<double>({BinningSEScan(std::vector{1.0, 3.0})}, folder.string(), "x");
  CHECK(text_of(folder / "x_autocorr.csv") ==
        "# table shape: (2, 4); observable shape: (1,); key: x\n"
        "component,lag,gamma,rho\n0,0,1,1\n0,1,-0.5,-0.5\n");
  std::filesystem::create_directory(folder / "taken_bin_scan.csv");
  CHECK(throws<std::runtime_error>([&] { scan.dump(folder.string(), "taken"); }));
  CHECK(std::filesystem::remove_all(folder) == 6);
}

}  // namespace

int main() {
  curve_equals_the_gather<double>();
  curve_equals_the_gather<Complex>();
  many_equal_one_by_one<double>();
  many_equal_one_by_one<Complex>();
  many_chains_merge();
  summaries_are_small();
  bad_options_throw();
  dumps();
  return report();
}
