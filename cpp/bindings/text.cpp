// steadyrun._core.text: the row parser behind steadyrun.read.
#include <algorithm>
#include <memory>

#include "bindings.hpp"
#include "text/columns.hpp"
#include "text/line_ends.hpp"

namespace py = pybind11;
using namespace py::literals;

namespace steadyrun::text {
namespace {

char mark(std::string_view decimal) { return decimal.empty() ? undecided : decimal.front(); }

// A caller's str may hold lone surrogates, which must come back as they were.
constexpr const char* keep_surrogates = "surrogatepass";

template <class Object>
Object checked(PyObject* made) {
  if (made == nullptr) {
    throw py::error_already_set();
  }
  return py::reinterpret_steal<Object>(made);
}

/// Takes a float or None for a column of numbers, and a str for one of text.
void append(Columns& columns, const py::list& row) {
  std::vector<Value> values(row.size());
  for (std::size_t i = 0; i < std::min(row.size(), columns.width()); ++i) {
    if (columns.is_text(i)) {
      values[i].text = checked<py::bytes>(
          PyUnicode_AsEncodedString(py::str(row[i]).ptr(), "utf-8", keep_surrogates));
    } else if (!row[i].is_none()) {
      values[i].number = row[i].cast<double>();
    }
  }
  columns.append(values);
}

/// An array of str, in which the rows that share a stored label share one object.
py::object to_python(const Labels& labels) {
  std::vector<py::object> made(labels.stored());
  for (std::size_t i = 0; i < made.size(); ++i) {
    const std::string_view label = labels.label(i);
    made[i] = checked<py::object>(PyUnicode_DecodeUTF8(
        label.data(), static_cast<py::ssize_t>(label.size()), keep_surrogates));
  }
  py::array texts(py::dtype("O"), py::array::ShapeContainer{labels.rows().size()});
  auto* cell = static_cast<PyObject**>(texts.mutable_data());  // NumPy leaves them null
  for (const std::uint32_t index : labels.rows()) {
    *cell++ = made[index].inc_ref().ptr();
  }
  return std::move(texts);
}

/// An array that takes over the memory.
py::object to_python(Numbers numbers, std::size_t rows) {
  if (numbers.data() == nullptr) {
    return py::array_t<double>(0);
  }
  auto held = std::make_unique<Numbers>(std::move(numbers));
  const py::capsule owner(held.get(), [](void* own) { delete static_cast<Numbers*>(own); });
  return py::array_t<double>(static_cast<py::ssize_t>(rows), held.release()->data(), owner);
}

py::list take(Columns& columns) {
  const std::size_t rows = columns.held();
  py::list taken;
  for (Columns::Cells& cells : columns.take()) {
    taken.append(cells.labels ? to_python(*cells.labels)
                              : to_python(std::move(cells.numbers), rows));
    cells.labels.reset();
  }
  return taken;
}

py::bytes with_line_feeds(std::string_view data) {
  PyObject* made = PyBytes_FromStringAndSize(nullptr, static_cast<py::ssize_t>(data.size()));
  if (made != nullptr) {
    const std::size_t size = copy_with_line_feeds(data, PyBytes_AS_STRING(made));
    _PyBytes_Resize(&made, static_cast<py::ssize_t>(size));
  }
  return checked<py::bytes>(made);
}

void bind_text(py::module_& m) {
  m.def("with_line_feeds", &with_line_feeds, "data"_a);
  m.def("split", &cells_of, "line"_a, "separator"_a);
  m.def("shape", &shape_of, "line"_a, "separator"_a);
  m.def("is_missing", &is_missing, "cell"_a);
  m.def(
      "number",
      [](std::string_view cell, std::string_view decimal) { return number(cell, mark(decimal)); },
      "cell"_a, "decimal"_a);
  py::class_<Columns>(m, "Columns")
      .def(py::init<const std::string&, char>(), "kinds"_a, "separator"_a)
      .def(
          "parse",
          [](Columns& self, std::string_view data, std::size_t start, std::string_view decimal,
             int threads) { return self.parse(data, start, mark(decimal), threads); },
          "data"_a, "start"_a, "decimal"_a, "threads"_a = 1)
      .def("append", &append, "row"_a)
      .def("make_text", &Columns::make_text, "index"_a)
      .def("require_whole", &Columns::require_whole, "index"_a)
      .def("take", &take)
      .def("missing", &Columns::missing, "index"_a)
      .def("first", &Columns::first, "index"_a)
      .def("last", &Columns::last, "index"_a)
      .def_property_readonly("held", &Columns::held)
      .def_property_readonly("rows", &Columns::rows);
}

const bindings::Topic text_topic("text", bind_text);

}  // namespace
}  // namespace steadyrun::text
