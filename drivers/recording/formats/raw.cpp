#include "drivers/recording/formats/raw.hpp"

#include <fmt/core.h>

#include "drivers/recording/formats/flat_reader.hpp"
#include "drivers/recording/formats/portapack.hpp"

namespace sarlut::drivers {
namespace {

struct RawType {
  RowLayout layout;
  std::string origin;
};

std::optional<RawType> type_from_name(const std::string& extension, const NameFacts& name) {
  if (const auto layout = layout_of_extension(extension)) {
    return RawType{*layout, "extension"};
  }
  // Older versions of SatDump call complex samples `f32`, `s16` and `s8`.
  const auto complex = parse_sample_type(name.quirk == Quirk::gqrx ? "cf32" : "c" + extension);
  if (complex && (name.quirk == Quirk::satdump || (name.quirk == Quirk::gqrx && extension == "raw"))) {
    return RawType{*complex, name.origin()};
  }
  return std::nullopt;
}

RawType guess_type(InputFile& file, Reader& reader) {
  const std::string extension = extension_of(file.name());
  if (file.size() && !file.is_standard_input() && !is_vague_extension(extension)) {
    reader.fail("is not a recording of any known kind; if it holds raw samples, give --format and --rate");
  }
  if (parse_sample_type(extension)) {
    reader.fail(fmt::format(".{0} may be I/Q or audio; give --format c{0} or --format {0}", extension));
  }
  const std::string head = file.peek(0, 16384);
  const auto layout = guess_sample_type(std::as_bytes(std::span(head)));
  if (!layout) {
    reader.fail("the type of its samples is unknown; give --format cu8, cs8, cs16 or cf32, or s16 for audio");
  }
  if (layout->encoding.bytes == 2) {
    reader.fail(
        "its samples look like 16-bit integers; give --format cs16 for I/Q or --format s16 for audio");
  }
  reader.warn(fmt::format("its samples look like {} and are read so; give --format if that is wrong",
                          layout->name()));
  return {*layout, "guessed from the samples"};
}

}  // namespace

std::unique_ptr<Reader> open_raw(const std::shared_ptr<InputFile>& file, const FormatChoice& format,
                                 const NameFacts& name) {
  auto reader = std::make_unique<FlatReader>(file->name(), "raw");
  std::optional<RawType> type = type_from_name(extension_of(file->name()), name);
  if (format.layout) {
    if (type && type->layout.name() != format.layout->name()) {
      reader->warn(fmt::format("--format {} is used, but the {} says {}", format.name, type->origin,
                               type->layout.name()));
    }
    type = {*format.layout, "--format"};
  } else if (!type) {
    type = guess_type(*file, *reader);
  }
  ChannelInfo channel{.name = "main"};
  channel.origins.samples = type->origin;
  if (is_portapack_extension(extension_of(file->name()))) {
    take_portapack_notes(file->name(), *reader, channel);
  }
  reader->add_flat_channel(file, channel, type->layout,
                           {{0, reader->whole_rows(file->size(), type->layout)}});
  return reader;
}

}  // namespace sarlut::drivers
