#pragma once

#include <filesystem>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut::simulate {

/// A scene as a recording, rendered as it is read. The scene must outlive it.
class SceneRecording final : public drivers::Recording {
 public:
  explicit SceneRecording(const Scene& scene) : scene_(&scene), cursors_(scene.channels.size()) {}

  [[nodiscard]] const drivers::RecordingInfo& info() const override { return scene_->info; }
  drivers::SampleRun read(std::size_t channel, std::span<std::byte> buffer) override;

 private:
  struct Cursor {
    std::size_t run = 0;
    std::size_t row = 0;
  };

  const Scene* scene_;
  std::vector<Cursor> cursors_;
  std::vector<dsp::Sample> samples_;
};

/// Writes the scene as a capture, block by block. Throws drivers::FileError.
void write_capture(const Scene& scene, const std::filesystem::path& path);

}  // namespace sarlut::simulate
