#pragma once

#include "steadyrun/monitor.hpp"

struct steadyrun_monitor {
  steadyrun::Monitor held;
};
