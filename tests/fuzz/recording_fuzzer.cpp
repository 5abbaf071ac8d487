// Seeds: tests/data/recordings/*.wav tests/data/recordings/*.sigmf
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "drivers/recording/describe.hpp"
#include "drivers/recording/formats/raw.hpp"
#include "drivers/recording/formats/riff.hpp"
#include "drivers/recording/formats/sigmf.hpp"
#include "drivers/recording/formats/tar.hpp"
#include "drivers/recording/formats/wav.hpp"
#include "drivers/system/file_error.hpp"

namespace {

using namespace sarlut::drivers;

std::shared_ptr<InputFile> file_of(std::string_view bytes) {
  static const int descriptor = memfd_create("recording", 0);
  if (ftruncate(descriptor, 0) != 0 ||
      pwrite(descriptor, bytes.data(), bytes.size(), 0) != std::ssize(bytes)) {
    std::abort();
  }
  return std::make_shared<InputFile>("/proc/self/fd/" + std::to_string(descriptor));
}

std::string archive_member(const std::string& name, std::string_view content) {
  return tar_header(name, std::ssize(content)) + std::string(content) + tar_padding(std::ssize(content));
}

std::unique_ptr<Reader> open_by_content(std::string_view bytes, const NameFacts& name) {
  if (is_wav(bytes)) {
    return open_wav(file_of(bytes), {}, name);
  }
  if (is_tar(bytes)) {
    return open_sigmf_archive(file_of(bytes), {}, {});
  }
  if (bytes.starts_with('{')) {
    return open_sigmf_archive(file_of(archive_member("a.sigmf-meta", bytes) +
                                      archive_member("a.sigmf-data", std::string(4000, 'x'))),
                              {}, {});
  }
  return open_raw(file_of(bytes), {.layout = guess_sample_type(std::as_bytes(std::span(bytes)))}, name);
}

/// What opens gives the rows that it promised, in order of time.
void read_all(Reader& reader) {
  std::array<std::byte, 4096> buffer{};
  for (std::size_t channel = 0; channel < reader.info().channels.size(); ++channel) {
    std::int64_t rows = 0;
    std::int64_t end = 0;
    for (SampleRun run; (run = reader.read(channel, buffer)).rows > 0;) {
      if (run.first_index < end) {
        std::abort();
      }
      rows += static_cast<std::int64_t>(run.rows);
      end = run.first_index + static_cast<std::int64_t>(run.rows);
    }
    if (rows != reader.info().channels[channel].rows) {
      std::abort();
    }
  }
}

}  // namespace

// The first line is the file's name, unless the input starts like a container.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const bool named = !is_wav(bytes) && !is_tar(bytes) && !bytes.starts_with('{');
  const std::size_t name_end = named ? bytes.substr(0, 255).find('\n') + 1 : 0;
  const NameFacts name = read_file_name(bytes.substr(0, std::max<std::size_t>(name_end, 1) - 1));
  bytes.remove_prefix(name_end);
  std::unique_ptr<Reader> reader;
  try {
    reader = open_by_content(bytes, name);
    complete_description(*reader, name, {});
  } catch (const FileError&) {
    return 0;
  }
  read_all(*reader);
  return 0;
}
