#include "processes/processes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "summary/sums.hpp"

// No expression draws twice: C++ leaves the order of the draws in it open.

namespace steadyrun::detail {
namespace {

/// Where a process writes.
struct Output {
  double* data;
  std::size_t size;

  [[nodiscard]] double* begin() const { return data; }
  [[nodiscard]] double* end() const { return data + size; }
};

/// A stationary AR(1) of mean 0 and variance 1.
class Autoregression {
 public:
  Autoregression(double phi, double state)
      : phi_(phi), spread_(std::sqrt(1 - phi * phi)), state_(state) {}

  double next(Random& random) {
    state_ = phi_ * state_ + spread_ * random.normal();
    return state_;
  }

 private:
  double phi_;
  double spread_;
  double state_;
};

/// Stationary noise plus `shape` of the share of the run that has passed.
template <class Shape>
void noise_plus(Random& random, Output out, double phi, Shape shape) {
  Autoregression noise(phi, random.normal());
  for (std::size_t t = 0; t < out.size; ++t) {
    out.data[t] =
        noise.next(random) + shape(static_cast<double>(t) / static_cast<double>(out.size));
  }
}

/// Lindley's recursion. The customers present at time 0 delay the others, and are not recorded.
void fifo_queue(Random& random, Output out, double arrival_rate, int present) {
  double work = 0;
  for (int i = 0; i < present; ++i) {
    work += random.exponential();
  }
  const double spacing = 1 / arrival_rate;
  for (double& wait : out) {
    const double left = work - spacing * random.exponential();
    wait = (left + std::abs(left)) / 2;  // max(left, 0) with no branch to mispredict
    work = wait + random.exponential();
  }
}

void lifo(Random& random, Output out) {
  constexpr double spacing = 1 / 0.8;
  std::vector<double> waiting;  // arrival times, counted from the start of the busy period
  double now = 0;
  double arrival = 0;
  for (double& wait : out) {
    while (arrival < now) {
      waiting.push_back(arrival);
      arrival += spacing * random.exponential();
    }
    if (waiting.empty()) {
      wait = 0;
      now = 0;
      arrival = spacing * random.exponential();
    } else {
      wait = now - waiting.back();
      waiting.pop_back();
    }
    now += random.exponential();
  }
}

void ar1(Random& random, Output out) {
  double deviation = -100;
  for (double& value : out) {
    deviation = 0.995 * deviation + random.normal();
    value = 100 + deviation;
  }
}

void artop(Random& random, Output out) {
  Autoregression base(0.995, 3.4);
  for (double& value : out) {
    value = std::pow(std::erfc(base.next(random) * std::sqrt(0.5)) / 2, -1 / 2.1);
  }
}

void white(Random& random, Output out) {
  for (double& value : out) {
    value = random.normal();
  }
}

void hidden_slow_mode(Random& random, Output out) {
  Autoregression slow(0.995, random.normal());
  for (double& value : out) {
    const double mode = slow.next(random);
    value = random.normal() + 0.1 * mode;
  }
}

void ringing(Random& random, Output out) {
  noise_plus(random, out, 0.9,
             [](double share) { return 10 * std::exp(-share / 0.04) * std::cos(40 * pi * share); });
}

void rare_events(Random& random, Output out) {
  for (double& value : out) {
    value = random.uniform() < 0.01 ? 1 : 0;
  }
}

void random_walk(Random& random, Output out) {
  double position = 0;
  for (double& value : out) {
    position += random.normal();
    value = position;
  }
}

/// Notes each node's changes of speed at the second that first sees them, then adds them up.
void random_waypoint(Random& random, Output out) {
  constexpr int nodes = 50;
  std::fill(out.begin(), out.end(), 0.0);
  for (int node = 0; node < nodes; ++node) {
    Random own({random.bits()}, "node");  // so that a longer run extends a shorter one
    double x = 1500 * own.uniform();
    double y = 300 * own.uniform();
    double speed = 0;
    for (double time = 0; time <= static_cast<double>(out.size) - 1;) {
      const double east = 1500 * own.uniform() - x;
      const double north = 300 * own.uniform() - y;
      const double next_speed = 1 + 18 * own.uniform();
      out.data[static_cast<std::size_t>(std::ceil(time))] += next_speed - speed;
      speed = next_speed;
      x += east;
      y += north;
      time += std::sqrt(east * east + north * north) / speed;
    }
  }
  double total = 0;
  for (double& value : out) {
    total += value;
    value = total / nodes;
  }
}

struct Process {
  std::string_view name;
  void (*write)(Random&, Output);
};

constexpr std::array<Process, 15> processes{{
    {"mm1", [](Random& random, Output out) { fifo_queue(random, out, 0.9, 0); }},
    {"mm1_113", [](Random& random, Output out) { fifo_queue(random, out, 0.9, 113); }},
    {"lifo", lifo},
    {"ar1", ar1},
    {"artop", artop},
    {"white", white},
    {"anticorrelated",
     [](Random& random, Output out) { noise_plus(random, out, -0.7, [](double) { return 0.0; }); }},
    {"hidden_slow_mode", hidden_slow_mode},
    {"buried_transient",
     [](Random& random, Output out) {
       noise_plus(random, out, 0.5, [](double share) { return std::exp(-share / 0.05); });
     }},
    {"ringing", ringing},
    {"rare_events", rare_events},
    {"drift",
     [](Random& random, Output out) {
       noise_plus(random, out, 0.9, [](double share) { return 2 * share; });
     }},
    {"random_walk", random_walk},
    {"overloaded", [](Random& random, Output out) { fifo_queue(random, out, 1.05, 0); }},
    {"random_waypoint", random_waypoint},
}};

}  // namespace

void generate(std::string_view name, const Seed& seed, double* out, std::size_t count) {
  for (const Process& process : processes) {
    if (process.name == name) {
      Random random(seed, name);
      process.write(random, {out, count});
      return;
    }
  }
  throw std::invalid_argument("there is no process named '" + std::string(name) + "'");
}

void generate(const GeometricBias& model, const Seed& seed, double* out, std::size_t count) {
  Random random(seed, "geometric_bias");
  double bias = model.bias;
  double noise = 0;
  for (double& value : Output{out, count}) {
    // Left alone, the product would stick at the smallest subnormal, where arithmetic is slow.
    bias = std::abs(bias) < 0x1p-1000 ? 0 : bias * model.decay;
    noise = model.phi * noise + model.sigma * random.normal();
    value = model.mean + bias + noise;
  }
}

}  // namespace steadyrun::detail
