#include <cstdint>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string_view>

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"

namespace {

using namespace sarlut::beacon;

/// Any bits are a message: describing it may not throw, and if it is valid its description gives it back.
void fuzz_message_bits(const std::uint8_t* data, std::size_t size) {
  Frame frame(size % 2 == 0 ? 1 : 2);
  for (std::size_t bit = 0; bit < frame.bits.size() && bit < 8 * size; ++bit) {
    frame.bits[bit] = (data[bit / 8] >> (bit % 8)) & 1;
  }
  frame.set_parity();
  const auto fields = describe(frame.message());
  if (fields["valid"] == true && encode_message(fields) != frame.message()) {
    std::abort();
  }
}

/// Text may be refused, but only as bad input.
template <typename Reader>
void fuzz_message_text(Reader read) {
  try {
    read();
  } catch (const std::invalid_argument&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  fuzz_message_bits(data, size);
  fuzz_message_text([&] { return to_json(decode_typed(text)).dump(); });
  fuzz_message_text([&] {
    for (const Fields& fields : parse_fields(text)) {
      static_cast<void>(encode_frame(fields));
    }
  });
  return 0;
}
