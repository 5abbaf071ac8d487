#include "drivers/recording/formats/tar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numeric>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {
namespace {

constexpr int max_tar_members = 4096;
constexpr std::int64_t max_extended_header_bytes = 1 << 16;

std::string until_null(std::string_view field) { return std::string(field.substr(0, field.find('\0'))); }

/// Negative if it is no number.
std::int64_t tar_number(std::string_view field, int base) {
  field.remove_prefix(std::min(field.find_first_not_of(' '), field.size()));
  std::int64_t value = -1;
  std::from_chars(field.data(), field.data() + field.size(), value, base);
  return value;
}

/// Octal, or big-endian binary from 8 GiB on.
std::int64_t member_size(std::string_view field) {
  if (field[0] != '\x80') {
    return tar_number(field, 8);
  }
  std::int64_t size = 0;
  for (const char byte : field.substr(5)) {
    size = 256 * size + static_cast<unsigned char>(byte);
  }
  return size;
}

/// What an extended header says about the next member.
struct TarOverride {
  std::string name;
  std::int64_t size = -1;
};

/// Records of the form "LENGTH key=value\n".
void read_pax(std::string_view records, TarOverride& next) {
  for (std::int64_t length = 0; (length = tar_number(records, 10)) > 0 && length <= std::ssize(records);
       records.remove_prefix(length)) {
    std::string_view record = records.substr(0, length - 1);
    record.remove_prefix(record.find(' ') + 1);
    if (record.starts_with("path=")) {
      next.name = record.substr(5);
    } else if (record.starts_with("size=")) {
      next.size = tar_number(record.substr(5), 10);
    }
  }
}

std::string member_name(std::string_view header) {
  const std::string prefix = header[262] == '\0' ? until_null(header.substr(345, 155)) : "";
  return (prefix.empty() ? "" : prefix + "/") + until_null(header.substr(0, 100));
}

}  // namespace

bool is_tar(std::string_view head) { return head.size() >= tar_block && head.substr(257, 5) == "ustar"; }

std::vector<TarMember> list_tar(InputFile& file) {
  std::vector<TarMember> members;
  TarOverride next;
  std::int64_t offset = 0;
  for (int count = 0; count < max_tar_members; ++count) {
    const std::string header = file.peek(offset, tar_block);
    if (!is_tar(header)) {
      return members;
    }
    offset += tar_block;
    const char kind = header[156];
    const bool regular = kind == '0' || kind == '\0';
    const std::int64_t claimed = regular && next.size >= 0 ? next.size : member_size(header.substr(124, 12));
    if (claimed < 0 || ((kind == 'x' || kind == 'L') && claimed > max_extended_header_bytes)) {
      throw FileError(file.name(),
                      "is a damaged archive: a size is invalid, or a name is over the limit of 64 KiB");
    }
    const std::int64_t size = std::min(claimed, file.size().value_or(offset) - offset);
    if (kind == 'x') {
      read_pax(file.peek(offset, size), next);
    } else if (kind == 'L') {
      next.name = until_null(file.peek(offset, size));
    } else {
      if (regular) {
        members.push_back(
            {next.name.empty() ? member_name(header) : next.name, offset, size, size < claimed});
      }
      next = {};
    }
    offset += (size + tar_block - 1) / tar_block * tar_block;
  }
  throw FileError(file.name(), "has more members than the limit of " + std::to_string(max_tar_members));
}

std::string tar_header(const std::string& name, std::int64_t size) {
  std::string header(tar_block, '\0');
  const auto put = [&header](std::size_t offset, std::string_view text) { text.copy(&header[offset], 100); };
  put(0, name);
  put(100, "0000644");
  for (const std::size_t owner_or_time : {108, 116, 136}) {
    put(owner_or_time, "0000000");
  }
  if (size < (std::int64_t{1} << 33)) {
    put(124, fmt::format("{:011o}", size));
  } else {
    header[124] = '\x80';
    for (std::size_t offset = 135; size > 0; --offset, size >>= 8) {
      header[offset] = static_cast<char>(size & 0xFF);
    }
  }
  put(148, "        0");  // The checksum counts itself as spaces; the 0 marks a regular file.
  put(257, "ustar");
  put(263, "00");
  const int sum = std::accumulate(header.begin(), header.end(), 0,
                                  [](int total, unsigned char byte) { return total + byte; });
  put(148, fmt::format("{:06o}{}", sum, '\0'));
  return header;
}

std::string tar_padding(std::int64_t size) { return std::string(-size & (tar_block - 1), '\0'); }

}  // namespace sarlut::drivers
