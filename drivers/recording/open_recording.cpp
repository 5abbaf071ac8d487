#include "drivers/recording/open_recording.hpp"

#include <fmt/core.h>

#include <array>

#include "drivers/recording/describe.hpp"
#include "drivers/recording/formats/capture.hpp"
#include "drivers/recording/formats/digital_rf.hpp"
#include "drivers/recording/formats/raw.hpp"
#include "drivers/recording/formats/riff.hpp"
#include "drivers/recording/formats/sdriq.hpp"
#include "drivers/recording/formats/sigmf.hpp"
#include "drivers/recording/formats/sm2117.hpp"
#include "drivers/recording/formats/tar.hpp"
#include "drivers/recording/formats/wav.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"

namespace sarlut::drivers {
namespace {

constexpr std::string_view hdf5_signature = "\x89HDF\r\n\x1a\n";

/// Files that people bring and that must not be taken for raw samples.
void refuse_foreign_file(const InputFile& file, std::string_view head) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> signatures{{
      {"ZIQ_", "is SatDump's compressed ZIQ; convert it to cs16 with SatDump"},
      {"fLaC", "is FLAC; convert it to WAV"},
      {"OggS", "is Ogg; convert it to WAV"},
      {"ID3\x03", "is MP3; convert it to WAV"},
      {"ID3\x04", "is MP3; convert it to WAV"},
      {"PK\x03\x04", "is a ZIP archive; unpack it"},
      {"\x1f\x8b\x08", "is compressed with gzip; unpack it"},
      {"\xfd\x37zXZ", "is compressed with xz; unpack it"},
  }};
  for (const auto& [signature, advice] : signatures) {
    if (head.starts_with(signature)) {
      throw FileError(file.name(), std::string(advice));
    }
  }
}

std::unique_ptr<Reader> open_hdf5(const std::filesystem::path& path) {
  return hdf5::guarded(path, [&] {
    hdf5::File file(path);
    const bool truncated = file.truncated;
    auto reader = is_capture(file) ? open_capture(path, std::move(file)) : open_sm2117(path, std::move(file));
    if (!reader) {
      throw hdf5::Error(truncated ? "is a truncated HDF5 file, with no recording left in it"
                                  : "is HDF5, but neither a capture nor ITU-R SM.2117 (for Digital RF, give "
                                    "the channel's folder)");
    }
    return reader;
  });
}

/// The container that the user or the extension promises, or empty.
std::string promised_container(const std::filesystem::path& path, const FormatChoice& format) {
  if (!format.name.empty()) {
    return format.container;
  }
  const std::string extension = extension_of(path);
  if (extension == "h5" || extension == "hdf5") {
    return "hdf5";
  }
  return extension == "wav" || extension == "sigmf" || extension == "sdriq" ? extension : "";
}

std::unique_ptr<Reader> taking_format_option(std::unique_ptr<Reader> reader) {
  reader->takes_format_option = true;
  return reader;
}

std::unique_ptr<Reader> open_file(const std::filesystem::path& path, const FormatChoice& format,
                                  const NameFacts& name, const RecordingOverrides& overrides) {
  const auto file = std::make_shared<InputFile>(path, overrides.stop);
  const std::string head = file->peek(0, file->size() ? 512 : sdriq_header_bytes);
  if (head.empty() && (overrides.stop == nullptr || !*overrides.stop)) {
    throw FileError(file->name(), "is empty");
  }
  if (is_wav(head)) {
    return taking_format_option(open_wav(file, format, name));
  }
  if (head.starts_with(hdf5_signature) && (path == "-" || !file->size())) {
    throw FileError(file->name(), "is HDF5, which cannot be read from a pipe; give the file's name");
  }
  if (head.starts_with(hdf5_signature)) {
    return open_hdf5(path);
  }
  if (is_tar(head)) {
    return open_sigmf_archive(file, overrides.sample_rate_hz, format.layout);
  }
  if (is_sdriq(head)) {
    return open_sdriq(file);
  }
  if (!format.layout) {
    refuse_foreign_file(*file, head);
  }
  if (const std::string container = promised_container(path, format); !container.empty()) {
    throw FileError(file->name(), fmt::format("is not a {} file, or its header is damaged", container));
  }
  if (!format.layout && extension_of(path) == "sigmf-data") {
    throw FileError(path,
                    "has no .sigmf-meta file beside it; give --format and --rate to read it as raw samples");
  }
  return taking_format_option(open_raw(file, format, name));
}

std::unique_ptr<Reader> open_container(const std::filesystem::path& path, const FormatChoice& format,
                                       const NameFacts& name, const RecordingOverrides& overrides) {
  if (path == "-") {
    return open_file(path, format, name, overrides);
  }
  if (is_folder(path) && is_digital_rf(path)) {
    return open_digital_rf(path);
  }
  if (path.filename() == "drf_properties.h5" && is_present(path)) {
    return open_digital_rf(path.has_parent_path() ? path.parent_path() : ".");
  }
  if (const auto meta_path = sigmf_meta_path(path)) {
    return open_sigmf_pair(*meta_path, overrides.sample_rate_hz);
  }
  return open_file(path, format, name, overrides);
}

}  // namespace

std::unique_ptr<Reader> open_reader(const std::filesystem::path& path, const RecordingOverrides& overrides) {
  const FormatChoice format = overrides.format ? parse_format_name(*overrides.format) : FormatChoice{};
  const NameFacts name = read_file_name(path);
  std::unique_ptr<Reader> reader = open_container(path, format, name, overrides);

  if (format.layout && !reader->takes_format_option) {
    reader->warn(fmt::format("--format {} is not used, as the file ({}) states its own sample type",
                             format.name, reader->info().container));
  }
  complete_description(*reader, name, overrides);
  return reader;
}

std::unique_ptr<Recording> open_recording(const std::filesystem::path& path,
                                          const RecordingOverrides& overrides) {
  return open_reader(path, overrides);
}

}  // namespace sarlut::drivers
