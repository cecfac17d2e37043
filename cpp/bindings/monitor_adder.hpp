// The `add` of the streaming classes, written against the CPython API: pybind11's dispatch alone
// costs more than ten calls of `list.append`.
#pragma once

#include <mutex>
#include <vector>

#include "bindings.hpp"

namespace steadyrun::bindings {

/// Something that takes rows, and that Python threads may share.
class Stream {
 public:
  Stream() = default;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  Stream(Stream&&) = delete;
  Stream& operator=(Stream&&) = delete;
  virtual ~Stream() = default;

  /// These two need the GIL, and a stream that is not busy.
  virtual bool add_value(double value) = 0;
  virtual bool add_row(SeriesView row) = 0;

  /// Whether a thread that has given up the GIL is using the stream, or waiting to.
  [[nodiscard]] bool busy() const noexcept { return users_ > 0; }

  /// Does `work` without the GIL, while no other thread uses the stream.
  template <class Work>
  auto alone(const Work& work) {
    refuse_if_forked_in_use();
    const Use use(users_);
    return without_gil([&] {
      const std::lock_guard<std::mutex> lock(mutex_);
      return work();
    });
  }

  /// The same for quick work, which keeps the GIL unless it has to wait.
  template <class Work>
  auto briefly(const Work& work) {
    return busy() ? alone(work) : work();
  }

 private:
  struct Use {
    explicit Use(int& users) : users(++users) {}
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;
    Use(Use&&) = delete;
    Use& operator=(Use&&) = delete;
    ~Use() { --users; }
    int& users;
  };

  /// A thread that was using the stream does not exist in a forked child, and never lets go.
  void refuse_if_forked_in_use();

  long process_ = 0;  ///< That of the users.
  int users_ = 0;     ///< Guarded by the GIL.
  std::mutex mutex_;
};

/// Adds the base class `Adder`. After `attach(adder, stream, names)`, its `add` takes plain rows
/// straight to the stream, and passes anything else to the subclass's `_add`.
void bind_adder(py::module_& module);

}  // namespace steadyrun::bindings
