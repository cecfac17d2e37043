#pragma once

#include "steadyrun/analyze.hpp"
#include "steadyrun/binning.hpp"
#include "steadyrun/config.hpp"
#include "steadyrun/derived.hpp"
#include "steadyrun/diagnose.hpp"
#include "steadyrun/efficient_mser.hpp"
#include "steadyrun/estimate.hpp"
#include "steadyrun/monitor.hpp"
#include "steadyrun/mser.hpp"
#include "steadyrun/resample.hpp"
#include "steadyrun/series.hpp"
