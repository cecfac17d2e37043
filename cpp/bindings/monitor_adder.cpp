#include "monitor_adder.hpp"

#include <array>
#include <cstddef>
#include <new>
#include <optional>
#include <stdexcept>

#ifndef _WIN32
#include <unistd.h>
#endif

namespace steadyrun::bindings {
namespace {

struct Adder {
  PyObject base;
  Stream* stream;
  PyObject* owner;  ///< Keeps the stream alive.
  PyObject* names;  ///< A tuple of strings, or null for a stream of single values.
};

/// Runs no Python code, so no other thread can step in. Leaves no error set.
bool plain_number(PyObject* object, double& value) {
  if (PyFloat_Check(object)) {
    value = PyFloat_AS_DOUBLE(object);
    return true;
  }
  if (!PyLong_Check(object)) {
    return false;
  }
  value = PyLong_AsDouble(object);
  if (value == -1 && PyErr_Occurred() != nullptr) {
    PyErr_Clear();
    return false;
  }
  return true;
}

/// Reads a list or tuple of plain numbers, or a dict that has the names in their order.
bool plain_row(PyObject* row, PyObject* names, double* out) {
  const Py_ssize_t width = PyTuple_GET_SIZE(names);
  if (PyList_CheckExact(row) || PyTuple_CheckExact(row)) {
    bool plain = PySequence_Fast_GET_SIZE(row) == width;
    for (Py_ssize_t i = 0; i < width && plain; ++i) {
      plain = plain_number(PySequence_Fast_GET_ITEM(row, i), out[i]);
    }
    return plain;
  }
  bool plain = PyDict_CheckExact(row) && PyDict_GET_SIZE(row) == width;
  Py_ssize_t position = 0;
  PyObject* key = nullptr;
  PyObject* value = nullptr;
  for (Py_ssize_t i = 0; plain && PyDict_Next(row, &position, &key, &value) != 0; ++i) {
    plain = PyUnicode_CheckExact(key) && PyUnicode_Compare(key, PyTuple_GET_ITEM(names, i)) == 0 &&
            plain_number(value, out[i]);
  }
  return plain;
}

std::optional<bool> add_plain_row(const Adder& adder, PyObject* row) {
  const auto width = static_cast<std::size_t>(PyTuple_GET_SIZE(adder.names));
  std::array<double, 32> few;
  std::vector<double> many(width > few.size() ? width : 0);
  double* values = many.empty() ? few.data() : many.data();
  if (!plain_row(row, adder.names, values)) {
    return std::nullopt;
  }
  return adder.stream->add_row(SeriesView(values, width));
}

PyObject* add(PyObject* self, PyObject* row) noexcept {
  const Adder& adder = *reinterpret_cast<Adder*>(self);
  try {
    if (adder.stream != nullptr && !adder.stream->busy()) {
      if (double value = 0; plain_number(row, value)) {
        return Py_NewRef(adder.stream->add_value(value) ? Py_True : Py_False);
      }
      if (const auto answer = adder.names != nullptr ? add_plain_row(adder, row) : std::nullopt) {
        return PyBool_FromLong(*answer ? 1 : 0);
      }
    }
  } catch (const std::bad_alloc&) {
    return PyErr_NoMemory();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
    return nullptr;
  }
  return PyObject_CallMethod(self, "_add", "(O)", row);
}

void deallocate(PyObject* self) noexcept {
  Adder& adder = *reinterpret_cast<Adder*>(self);
  Py_CLEAR(adder.owner);
  Py_CLEAR(adder.names);
  PyTypeObject* type = Py_TYPE(self);
  type->tp_free(self);
  Py_DECREF(type);
}

PyMethodDef methods[] = {
    {"add", add, METH_O,
     "add($self, row, /)\n--\n\n"
     "Take one sample of each metric, and return True if the run can stop.\n\n"
     "A row is a sequence or a mapping, or a number where there is one metric. A malformed\n"
     "row raises and changes nothing. The answer is that of the latest check."},
    {nullptr, nullptr, 0, nullptr}};

PyType_Slot type_slots[] = {
    {Py_tp_dealloc, reinterpret_cast<void*>(deallocate)}, {Py_tp_methods, methods}, {0, nullptr}};

PyType_Spec specification = {"steadyrun._core.monitor.Adder", sizeof(Adder), 0,
                             Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE, type_slots};

}  // namespace

void Stream::refuse_if_forked_in_use() {
#ifndef _WIN32
  const long process = getpid();
  if (busy() && process != process_) {
    throw std::runtime_error(
        "this process was forked while another thread was using the monitor, so its copy may be "
        "half updated: fork between calls, or load a checkpoint");
  }
  process_ = process;
#endif
}

void bind_adder(py::module_& module) {
  const auto type = py::reinterpret_steal<py::object>(PyType_FromSpec(&specification));
  if (!type) {
    throw py::error_already_set();
  }
  module.attr("Adder") = type;
  module.def(
      "attach", [type = py::handle(type)](const py::object& self, const py::object& stream,
                                          const std::optional<std::vector<std::string>>& names) {
        if (PyObject_TypeCheck(self.ptr(), reinterpret_cast<PyTypeObject*>(type.ptr())) == 0) {
          throw py::type_error("expected an Adder");
        }
        Adder& adder = *reinterpret_cast<Adder*>(self.ptr());
        PyObject* tuple = names ? py::tuple(py::cast(*names)).release().ptr() : nullptr;
        const auto old_names = py::reinterpret_steal<py::object>(std::exchange(adder.names, tuple));
        adder.stream = &stream.cast<Stream&>();
        const auto old_owner =
            py::reinterpret_steal<py::object>(std::exchange(adder.owner, stream.inc_ref().ptr()));
      });
}

}  // namespace steadyrun::bindings
