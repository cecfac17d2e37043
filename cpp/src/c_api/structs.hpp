// The caller's pointers, and its structs, which may be older or newer than the library's.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

#include "steadyrun/steadyrun.h"

namespace steadyrun::c_api {

[[noreturn]] inline void refuse_null(const char* name) {
  throw std::invalid_argument(std::string(name) + " must not be null");
}

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) {
    refuse_null(name);
  }
  return *pointer;
}

inline std::string text_of(const char* text, const char* name) { return &required(text, name); }

/// Converts each element of an array, which may be null if it is empty.
template <class T, class Convert>
auto each_of(const T* items, std::size_t count, const char* name, const Convert& convert) {
  std::vector<decltype(convert(*items))> converted;
  converted.reserve(items != nullptr ? count : 0);
  for (std::size_t i = 0; i < count; ++i) {
    converted.push_back(convert((&required(items, name))[i]));
  }
  return converted;
}

struct Layout {
  const char* name;
  std::size_t first_size;  ///< In its first release. It stays, so that old programs still run.
};

constexpr Layout layout_of(const steadyrun_options*) { return {"options", 72}; }
constexpr Layout layout_of(const steadyrun_estimate*) { return {"estimate", 640}; }
constexpr Layout layout_of(const steadyrun_progress*) { return {"progress", 552}; }
constexpr Layout layout_of(const steadyrun_scan_options*) { return {"scan_options", 40}; }
constexpr Layout layout_of(const steadyrun_scan*) { return {"scan", 36984}; }
constexpr Layout layout_of(const steadyrun_quantity*) {
  return {"quantity", offsetof(steadyrun_quantity, period) + sizeof(double)};
}
constexpr Layout layout_of(const steadyrun_metric*) {
  return {"metric", offsetof(steadyrun_metric, must_vary) + sizeof(std::int64_t)};
}

/// The size of the caller's version of a struct, which begins with it.
template <class Struct>
std::size_t size_of(const Struct* given) {
  constexpr std::size_t most_growth = 4096;  // a larger one was never initialised
  const auto [name, first_size] = layout_of(given);
  std::uint64_t size = 0;
  std::memcpy(&size, &required(given, name), sizeof size);
  if (size < first_size || size > first_size + most_growth) {
    throw std::invalid_argument(std::string(name) + " must come from steadyrun_" + name +
                                "_init(), but its struct_size is " + std::to_string(size));
  }
  return static_cast<std::size_t>(size);
}

/// The elements of an array, which lie as far apart as the caller's version is long.
template <class Struct>
std::vector<Struct*> elements_of(Struct* first, std::size_t count) {
  std::vector<Struct*> elements;
  for (Struct* next = first; elements.size() < count;) {
    elements.push_back(next);
    const auto* end = reinterpret_cast<const char*>(next) + size_of(next);
    next = reinterpret_cast<Struct*>(const_cast<char*>(end));
  }
  return elements;
}

/// Members that the caller does not know are zero, and those that the library does not must be.
template <class Struct>
Struct received(const Struct* given) {
  const std::size_t size = size_of(given);
  Struct value{};
  const std::size_t known = std::min(size, sizeof value);
  const auto* bytes = reinterpret_cast<const unsigned char*>(given);
  if (std::any_of(bytes + known, bytes + size, [](unsigned char byte) { return byte != 0; })) {
    throw std::invalid_argument("an option is set that needs a newer steadyrun");
  }
  std::memcpy(&value, given, known);
  return value;
}

/// Writes as many members as both the caller and the library know.
template <class Struct>
void deliver(const Struct& value, Struct* out) {
  const std::size_t size = size_of(out);
  std::memcpy(out, &value, std::min(size, sizeof value));
  out->struct_size = size;
}

}  // namespace steadyrun::c_api
