// Chains from one seed, pooled for the binning scan.
#include <cstring>
#include <string>
#include <vector>

#include "c_api_checks.hpp"

namespace {

steadyrun_scan pooled(const std::vector<std::vector<double>>& chains) {
  std::string packs;
  for (const std::vector<double>& x : chains) {
    packs += chain_pack(series(x));
  }
  steadyrun_scan scan = steadyrun_scan_init();
  CHECK(steadyrun_pool_chains(packs.data(), packs.size(), chains.size(), &scan) == 0);
  return scan;
}

std::vector<double> one_event(std::size_t at) {
  std::vector<double> x(4096);
  x[at] = 1;
  return x;
}

}  // namespace

int main() {
  const std::vector<double> x = noise(4096, 1);
  const std::vector<double> y = noise(4096, 2);
  const std::vector<double> z = noise(5000, 3);
  CHECK(pooled({x, y}).status == STEADYRUN_STATUS_OK);
  for (const steadyrun_scan& scan : {pooled({x, x}), pooled({x, x, z}), pooled({x, y, x, y})}) {
    CHECK(scan.status == STEADYRUN_STATUS_NOT_STEADY);
    CHECK(std::strstr(scan.reason, "identical") != nullptr);
  }
  // These have the same bins, but for their order.
  CHECK(pooled({one_event(1500), one_event(2500)}).status == STEADYRUN_STATUS_OK);
  return report();
}
