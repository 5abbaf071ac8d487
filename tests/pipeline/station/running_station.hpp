#pragma once

#include <curl/curl.h>
#include <fmt/core.h>

#include <regex>

#include "calibration/base/text.hpp"
#include "rig.hpp"

namespace sarlut::test {

/// The program on a configuration, on a free port, and with its log among its output.
class RunningStation : public Script {
 public:
  RunningStation(const ScratchFolder& folder, const std::string& config, const std::string& before = "")
      : Script(command(folder, config, before)) {}

  /// The status and the body.
  [[nodiscard]] std::pair<long, std::string> get(const std::string& path) const {
    std::smatch address;
    std::string log;
    EXPECT_TRUE(eventually([&] {
      return std::regex_search(log = output_so_far(), address, std::regex("http://127.0.0.1:\\d+ "));
    })) << log;
    std::pair<long, std::string> answer;
    CURL* curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_URL, (std::string(trim(address.str())) + path).c_str());
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &answer.second);
    curl_easy_setopt(
        curl, CURLOPT_WRITEFUNCTION, +[](char* data, std::size_t /*one*/, std::size_t size, void* body) {
          static_cast<std::string*>(body)->append(data, size);
          return size;
        });
    curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &answer.first);
    curl_easy_cleanup(curl);
    return answer;
  }

  [[nodiscard]] double metric(const std::string& name) const {
    const std::string text = get("/metrics").second;
    const std::size_t place = text.find("\nsarlut_" + name + " ");
    return place == std::string::npos ? -1.0 : std::stod(text.substr(place + name.size() + 9));
  }

 private:
  static std::string command(const ScratchFolder& folder, const std::string& config,
                             const std::string& before) {
    write_file(folder / "station.toml", config);
    return fmt::format("cd '{}'; {} exec \"$0\" run --config station.toml --listen 127.0.0.1:0 2>&1",
                       folder.path().string(), before);
  }
};

}  // namespace sarlut::test
