#include <algorithm>
#include <set>

#include "drivers/recording/formats/digital_rf.hpp"
#include "drivers/recording/formats/sigmf.hpp"
#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/names/format_name.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"

namespace sarlut::drivers {
namespace {

bool has_recording_extension(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  for (const char* container : {"h5", "hdf5", "wav", "rf64", "sigmf", "sigmf-meta", "sdriq"}) {
    if (extension == container) {
      return true;
    }
  }
  // A SigMF file of the same stem describes this one, and is listed in its place.
  const bool described = is_present(std::filesystem::path(path).replace_extension(".sigmf-meta"));
  return !described && (layout_of_extension(extension) || is_vague_extension(extension));
}

class RecordingList {
 public:
  /// Returns whether the folder holds any recording.
  bool add_folder(const std::filesystem::path& folder) {
    if (!is_new(folder)) {
      return true;  // Named twice, or reached again through a link.
    }
    bool found = is_digital_rf(folder);
    if (found) {
      paths.push_back(folder);
    }
    if (is_digital_rf_channel(folder)) {
      return true;
    }
    for (const std::filesystem::path& entry : folder_entries(folder)) {
      if (is_folder(entry)) {
        found |= !is_digital_rf_channel(entry) && add_folder(entry);
      } else if (has_recording_extension(entry)) {
        add_file(entry);
        found = true;
      }
    }
    return found;
  }

  void add_file(const std::filesystem::path& path) {
    if (is_new(sigmf_meta_path(path).value_or(path))) {
      paths.push_back(path);
    }
  }

  std::vector<std::filesystem::path> paths;

 private:
  bool is_new(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path real = std::filesystem::canonical(path, error);
    return seen_.insert(error ? path : real).second;
  }

  std::set<std::filesystem::path> seen_;
};

}  // namespace

std::vector<std::filesystem::path> list_recordings(const std::vector<std::filesystem::path>& inputs) {
  RecordingList list;
  for (const std::filesystem::path& input : inputs) {
    if (input == "-" || !is_folder(input)) {
      list.add_file(input);
    } else if (!list.add_folder(input)) {
      throw FileError(input, "is a folder without any recording");
    }
  }
  return list.paths;
}

}  // namespace sarlut::drivers
