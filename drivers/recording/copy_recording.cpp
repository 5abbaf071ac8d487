#include "drivers/recording/copy_recording.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/recording/capture_writer.hpp"
#include "drivers/recording/formats/sigmf_writer.hpp"
#include "drivers/recording/formats/tar.hpp"
#include "drivers/recording/names/file_name.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/pending_file.hpp"

namespace sarlut::drivers {
namespace {

/// What has been copied of one channel.
struct CopiedChannel {
  std::vector<Extent> extents;
  std::vector<Annotation> annotations;

  [[nodiscard]] std::int64_t rows() const {
    return extents.empty() ? 0 : extents.back().first_row + extents.back().rows;
  }
  [[nodiscard]] std::int64_t end_index() const {
    return extents.empty() ? 0 : extents.back().first_index + extents.back().rows;
  }

  /// The first stored row at or after a sample index.
  [[nodiscard]] std::int64_t row_of(std::int64_t index) const {
    const auto extent = std::partition_point(extents.begin(), extents.end(), [index](const Extent& before) {
      return before.first_index + before.rows <= index;
    });
    return extent == extents.end()
               ? rows()
               : extent->first_row + std::max<std::int64_t>(index - extent->first_index, 0);
  }
};

/// One channel of a source, which is written out as it is read.
class CopyingChannel final : public Recording {
 public:
  using Write = std::function<void(std::int64_t lost_rows, std::span<const std::byte> rows)>;

  CopyingChannel(Recording& source, std::size_t channel, const CopyRequest& request, Write write)
      : source_(source), channel_(channel), request_(request), info_(request.info), write_(std::move(write)) {
    info_.channels = {request.info.channels[channel]};
  }

  [[nodiscard]] const RecordingInfo& info() const override { return info_; }

  /// A failure ends the channel, and is kept for the copier: the annotator would take it for damage.
  SampleRun read(std::size_t /*channel*/, std::span<std::byte> buffer) override {
    const SampleRun run = ended_ ? SampleRun{} : read_until_damage(buffer);
    ended_ = run.rows == 0;
    if (ended_) {
      return run;
    }
    const std::int64_t lost = run.first_index - copied.end_index();
    if (lost > 0 || copied.extents.empty()) {
      copied.extents.push_back({run.first_index, 0, copied.rows()});
    }
    copied.extents.back().rows += static_cast<std::int64_t>(run.rows);
    try {
      write_(lost, buffer.first(run.rows * info_.channels.front().bytes_per_row()));
    } catch (const FileError&) {
      failure = std::current_exception();
      ended_ = true;
    }
    return run;
  }

  CopiedChannel copied;
  std::string damage;
  std::exception_ptr failure;

 private:
  SampleRun read_until_damage(std::span<std::byte> buffer) {
    if (request_.stop != nullptr && *request_.stop && !info_.live) {
      failure = std::make_exception_ptr(FileError(request_.path, "interrupted; nothing was written"));
      return {};
    }
    try {
      return source_.read(channel_, buffer);
    } catch (const FileError& error) {
      damage = error.what();
      return {};
    }
  }

  Recording& source_;
  std::size_t channel_;
  const CopyRequest& request_;
  RecordingInfo info_;
  Write write_;
  bool ended_ = false;
};

class Copier {
 public:
  Copier(Recording& source, const CopyRequest& request) : source_(source), request_(request) {}

  void to_capture() {
    PendingFile file(request_.path);
    try {
      CaptureWriter writer(file.temporary_path(), request_.info);
      for (std::size_t channel = 0; channel < request_.info.channels.size(); ++channel) {
        const CopiedChannel copied =
            copy_channel(channel, [&](std::int64_t lost, std::span<const std::byte> rows) {
              writer.skip(channel, lost);
              writer.append(channel, rows);
            });
        writer.annotate(channel, copied.annotations);
      }
      writer.close();
    } catch (const FileError& error) {
      throw FileError(request_.path, error.cause());  // The user does not know the temporary name.
    }
    file.commit();
  }

  void to_sigmf_pair() {
    PendingFile data(result.files.back());
    PendingFile meta(result.files.front());
    meta.append(copy_sigmf_channel(0, data));
    data.commit();
    meta.commit();
  }

  void to_sigmf_archive() {
    PendingFile file(request_.path);
    for (std::size_t channel = 0; channel < request_.info.channels.size(); ++channel) {
      const std::string name = request_.info.channels.size() == 1 ? request_.path.stem().string()
                                                                  : request_.info.channels[channel].name;
      const std::string stem = portable_name(name, channel);
      // The metadata go first, so that they outlive a cut, but are known last. Spaces fill their room.
      std::int64_t meta_bytes = 64 << 10;
      const std::int64_t start = file.size();
      file.append(std::string(meta_bytes + 2 * tar_block, '\0'));
      const std::int64_t data = file.size();
      std::string meta = copy_sigmf_channel(channel, file);
      const std::int64_t data_bytes = file.size() - data;
      meta += std::string(tar_padding(std::ssize(meta)).size(), ' ');
      if (std::ssize(meta) > meta_bytes) {
        move_end_of(file, data, std::ssize(meta) - meta_bytes);
        meta_bytes = std::ssize(meta);
      }
      meta.resize(meta_bytes, ' ');
      file.write_at(start, tar_header(stem + ".sigmf-meta", meta_bytes)
                               .append(meta)
                               .append(tar_header(stem + ".sigmf-data", data_bytes)));
      file.append(tar_padding(file.size()));
    }
    file.append(std::string(2 * tar_block, '\0'));
    file.commit();
  }

  CopyResult result;

 private:
  /// `NAME/NAME`, harmless to unpack and short enough for a tar header. A changed name is numbered.
  static std::string portable_name(const std::string& name, std::size_t number) {
    std::string safe = name.substr(0, 36);
    std::replace_if(
        safe.begin(), safe.end(),
        [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
    safe += safe == name && !name.empty() ? "" : fmt::format(".{}", number);
    return safe + "/" + safe;
  }

  /// Moves the bytes from `first` on further back in the file.
  void move_end_of(PendingFile& file, std::int64_t first, std::int64_t distance) {
    InputFile written(file.temporary_path());
    std::int64_t end = file.size();
    file.append(std::string(distance, '\0'));
    while (end > first) {
      const std::int64_t count = std::min(end - first, std::ssize(buffer_));
      end -= count;
      file.write_at(end + distance, written.peek(end, count));
    }
  }

  std::string copy_sigmf_channel(std::size_t channel, PendingFile& file) {
    const CopiedChannel copied =
        copy_channel(channel, [&](std::int64_t /*lost*/, std::span<const std::byte> rows) {
          file.append({reinterpret_cast<const char*>(rows.data()), rows.size()});
        });
    return sigmf_meta_text(request_.info, channel, copied.extents, copied.annotations);
  }

  CopiedChannel copy_channel(std::size_t channel, CopyingChannel::Write write) {
    CopyingChannel copying(source_, channel, request_, std::move(write));
    CopiedChannel& copied = copying.copied;
    if (request_.annotate) {
      copied.annotations = request_.annotate(copying);
    }
    while (copying.read(0, buffer_).rows > 0) {
    }
    if (copying.failure) {
      std::rethrow_exception(copying.failure);
    }
    for (Annotation& annotation : copied.annotations) {
      const std::int64_t end = copied.row_of(annotation.first + annotation.count);
      annotation.first = copied.row_of(annotation.first);
      annotation.count = end - annotation.first;
    }
    std::ranges::stable_sort(copied.annotations, {}, &Annotation::first);
    result.damage = result.damage.empty() ? copying.damage : result.damage;
    result.rows += copied.rows();
    result.annotations += copied.annotations.size();
    return std::move(copied);
  }

  Recording& source_;
  const CopyRequest& request_;
  std::vector<std::byte> buffer_ = std::vector<std::byte>(1 << 20);
};

}  // namespace

std::vector<std::filesystem::path> copy_targets(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == "sigmf-meta" || extension == "sigmf-data") {
    return {std::filesystem::path(path).replace_extension(".sigmf-meta"),
            std::filesystem::path(path).replace_extension(".sigmf-data")};
  }
  if (extension != "h5" && extension != "hdf5" && extension != "sigmf") {
    throw std::invalid_argument(
        "the name must end in .h5 for a capture, .sigmf-meta for a SigMF pair, or .sigmf for a SigMF "
        "archive");
  }
  return {path};
}

void check_copy(const CopyRequest& request) {
  const std::vector<std::filesystem::path> targets = copy_targets(request.path);
  for (const std::filesystem::path& target : targets) {
    for (const std::filesystem::path& input : request.info.files) {
      if (std::error_code ignored; std::filesystem::equivalent(input, target, ignored)) {
        throw FileError(target, "is the input, which is never overwritten");
      }
    }
    if (is_present(target) && !request.replace) {
      throw FileError(target, "exists already; give --force to replace it");
    }
  }
  if (targets.size() == 2 && request.info.channels.size() > 1) {
    throw FileError(request.path,
                    fmt::format("a SigMF pair holds one of the {} channels; write a .sigmf archive",
                                request.info.channels.size()));
  }
}

CopyResult copy_recording(Recording& source, const CopyRequest& request) {
  check_copy(request);
  Copier copier(source, request);
  copier.result.files = copy_targets(request.path);
  if (copier.result.files.size() == 2) {
    copier.to_sigmf_pair();
  } else if (extension_of(request.path) == "sigmf") {
    copier.to_sigmf_archive();
  } else {
    copier.to_capture();
  }
  return copier.result;
}

}  // namespace sarlut::drivers
