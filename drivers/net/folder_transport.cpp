#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <utility>

#include "drivers/net/file_transports.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/pending_file.hpp"

namespace sarlut::drivers::outbox {
namespace {

bool file_holds(const std::filesystem::path& path, const std::string& text) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str() == text;
}

class FolderTransport : public Transport {
 public:
  explicit FolderTransport(std::filesystem::path folder) : folder_(std::move(folder)) {}

  void deliver(const Letter& letter, const std::atomic<bool>& /*cancel*/) override {
    make_folder(folder_);
    write_whole_file(place_for(letter), letter.text, folder_ / partial_name(letter.name));
  }

 private:
  /// Message numbers come round again, and another message of the same name may still be unread.
  [[nodiscard]] std::filesystem::path place_for(const Letter& letter) const {
    const std::filesystem::path name = letter.name;
    std::filesystem::path place = folder_ / name;
    for (int round = 2; is_present(place) && !file_holds(place, letter.text); ++round) {
      place = folder_ / fmt::format("{}_{}{}", name.stem().string(), round, name.extension().string());
    }
    return place;
  }

  std::filesystem::path folder_;
};

}  // namespace

std::unique_ptr<Transport> make_folder_transport(const std::filesystem::path& folder) {
  return std::make_unique<FolderTransport>(folder);
}

}  // namespace sarlut::drivers::outbox
