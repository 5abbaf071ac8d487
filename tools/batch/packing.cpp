#include "tools/batch/packing.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <type_traits>

namespace sarlut::batch {
namespace {

struct AnyMember {
  template <typename Type>
  operator Type() const {
    std::abort();  // It is only ever named, never called.
  }
};

/// The most initialisers that the aggregate takes.
template <typename Aggregate, typename... Members>
constexpr std::size_t member_count() {
  if constexpr (requires { Aggregate{Members{}..., AnyMember{}}; }) {
    return member_count<Aggregate, Members..., AnyMember>();
  } else {
    return sizeof...(Members);
  }
}

/// Walks a value in either direction. Aggregates are taken apart by structured binding, so that no new member
/// of a burst can be left behind.
template <bool Reading>
class Packer {
 public:
  std::string written;
  std::string_view unread;
  bool sound = true;

  template <typename... Values>
  void each(Values&... values) {
    (take(values), ...);
  }

 private:
  void raw(void* data, std::size_t size) {
    if constexpr (Reading) {
      sound = sound && size <= unread.size();
      unread.remove_prefix(sound ? unread.copy(static_cast<char*>(data), size) : 0);
    } else {
      written.append(static_cast<const char*>(data), size);
    }
  }

  template <typename Value>
  void take(Value& value) {
    if constexpr (std::is_aggregate_v<Value>) {
      take_members(value);
    } else {
      static_assert(std::is_arithmetic_v<Value> || std::has_unique_object_representations_v<Value>);
      raw(&value, sizeof value);
    }
  }
  template <typename Value>
  void take(std::optional<Value>& value) {
    bool present = value.has_value();
    take(present);
    if (present) {
      take(value ? *value : value.emplace());
    }
  }
  template <typename List>
  void take_list(List& list) {
    std::uint64_t size = list.size();
    take(size);
    if constexpr (Reading) {
      sound = sound && size <= unread.size();
      list.resize(sound ? size : 0);
    }
    if constexpr (std::is_arithmetic_v<typename List::value_type>) {
      raw(list.data(), list.size() * sizeof list[0]);
    } else {
      for (auto& value : list) {
        take(value);
      }
    }
  }
  template <typename Value>
  void take(std::vector<Value>& list) {
    take_list(list);
  }
  void take(std::string& text) { take_list(text); }

  template <typename Aggregate>
  void take_members(Aggregate& value) {
    constexpr std::size_t count = member_count<Aggregate>();
    static_assert(count > 0 && count <= 24);
#define SARLUT_MEMBERS(number, ...)  \
  if constexpr (count == (number)) { \
    auto& [__VA_ARGS__] = value;     \
    each(__VA_ARGS__);               \
  }
    SARLUT_MEMBERS(1, a)
    SARLUT_MEMBERS(2, a, b)
    SARLUT_MEMBERS(3, a, b, c)
    SARLUT_MEMBERS(4, a, b, c, d)
    SARLUT_MEMBERS(5, a, b, c, d, e)
    SARLUT_MEMBERS(6, a, b, c, d, e, f)
    SARLUT_MEMBERS(7, a, b, c, d, e, f, g)
    SARLUT_MEMBERS(8, a, b, c, d, e, f, g, h)
    SARLUT_MEMBERS(9, a, b, c, d, e, f, g, h, i)
    SARLUT_MEMBERS(10, a, b, c, d, e, f, g, h, i, j)
    SARLUT_MEMBERS(11, a, b, c, d, e, f, g, h, i, j, k)
    SARLUT_MEMBERS(12, a, b, c, d, e, f, g, h, i, j, k, l)
    SARLUT_MEMBERS(13, a, b, c, d, e, f, g, h, i, j, k, l, m)
    SARLUT_MEMBERS(14, a, b, c, d, e, f, g, h, i, j, k, l, m, n)
    SARLUT_MEMBERS(15, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o)
    SARLUT_MEMBERS(16, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p)
    SARLUT_MEMBERS(17, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q)
    SARLUT_MEMBERS(18, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r)
    SARLUT_MEMBERS(19, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s)
    SARLUT_MEMBERS(20, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t)
    SARLUT_MEMBERS(21, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u)
    SARLUT_MEMBERS(22, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v)
    SARLUT_MEMBERS(23, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w)
    SARLUT_MEMBERS(24, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x)
#undef SARLUT_MEMBERS
  }
};

/// The format's version, and a checksum of what follows.
std::string first_line(std::string_view body) {
  return fmt::format("sarlut-part 1 {} {} {} {:016x}\n", sizeof(beacon::Burst), sizeof(graph::Counters),
                     sizeof(graph::StageSeconds), std::hash<std::string_view>()(body));
}

template <typename Value>
std::string packed(const Value& value) {
  Packer<false> packer;
  packer.each(const_cast<Value&>(value));  // Writing changes nothing.
  return first_line(packer.written) + packer.written;
}

template <typename Value>
std::optional<Value> unpacked(std::string_view bytes) {
  Packer<true> packer;
  packer.unread = bytes.substr(bytes.find('\n') + 1);
  if (!bytes.starts_with(first_line(packer.unread))) {
    return std::nullopt;
  }
  Value value;
  packer.each(value);
  return packer.sound && packer.unread.empty() ? std::optional(std::move(value)) : std::nullopt;
}

}  // namespace

std::string pack(const Part& part) { return packed(part); }
std::string pack(const PartResult& result) { return packed(result); }
std::optional<Part> unpack_part(std::string_view bytes) { return unpacked<Part>(bytes); }
std::optional<PartResult> unpack_result(std::string_view bytes) { return unpacked<PartResult>(bytes); }

}  // namespace sarlut::batch
