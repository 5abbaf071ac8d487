// Seeds: tests/data/output-v1/sit/*
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/writer.hpp"

// Whatever the reader accepts, the writer can write, and that text reads back to the same text.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace sit = sarlut::sit;
  sit::Message message;
  try {
    message = sit::read_message({reinterpret_cast<const char*>(data), size});
  } catch (const sit::ReadError&) {
    return 0;
  }
  const std::string text = sit::write_message(message);
  if (sit::write_message(sit::read_message(text)) != text) {
    std::abort();
  }
  return 0;
}
