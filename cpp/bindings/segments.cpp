#include <string_view>

#include "bindings.hpp"
#include "summary/segment.hpp"

namespace steadyrun::bindings {
namespace {

using detail::Segment;

template <class Saved>
py::bytes bytes_of(const Saved& saved) {
  detail::ByteWriter out;
  saved.save(out);
  return {out.bytes()};
}

void bind_segments(py::module_& module) {
  py::class_<Segment>(module, "Segment")
      .def(py::init([](std::size_t sample, std::size_t index) { return Segment({sample, index}); }))
      .def_static("load",
                  [](std::string_view saved) {
                    detail::ByteReader in(saved);
                    return Segment::load(in);
                  })
      .def("save", bytes_of<Segment>)
      .def("append", &Segment::append)
      .def("samples", &Segment::samples)
      .def("is_invalid", &Segment::is_invalid)
      .def("packed_run", [](const Segment& self, std::size_t length, std::size_t skipped) {
        return bytes_of(self.run(length, skipped));
      });
  module.def("extend", [](const std::vector<Segment*>& segments,
                          const std::vector<py::array>& arrays, bool omit_nan, int threads) {
    const std::vector<SeriesView> columns = views_of(arrays);
    without_gil([&] { Segment::extend_each(segments, columns, omit_nan, threads); });
  });
}

const Topic segments_topic("segments", bind_segments);

}  // namespace
}  // namespace steadyrun::bindings
