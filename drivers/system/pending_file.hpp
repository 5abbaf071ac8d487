#pragma once

#include "drivers/system/output_file.hpp"

namespace sarlut::drivers {

enum class Durability {
  power_cut,    ///< The file and its name are on the disk when the commit returns.
  program_end,  ///< Readers never see half a file, but a power cut may lose it. Far quicker.
};

/// A file that has a temporary name until it is whole, and is removed if it never gets so far.
class PendingFile : public OutputFile {
 public:
  /// By default the temporary name is a hidden, random one. What a crash left under a given one is replaced.
  explicit PendingFile(const std::filesystem::path& path, std::filesystem::path temporary = {});
  ~PendingFile();

  /// For a library that writes the file itself.
  [[nodiscard]] const std::filesystem::path& temporary_path() const { return temporary_; }
  /// Gives the file its name.
  void commit(Durability durability = Durability::power_cut);

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;  ///< Empty once committed.
};

void write_whole_file(const std::filesystem::path& path, std::string_view content,
                      const std::filesystem::path& temporary = {},
                      Durability durability = Durability::power_cut);

}  // namespace sarlut::drivers
