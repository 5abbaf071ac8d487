#include "drivers/recording/hdf5/values.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::drivers::hdf5 {
namespace {

constexpr std::size_t max_value_bytes = 64 << 20;

std::string without_padding(std::string text) {
  text.resize(std::min(text.find('\0'), text.size()));
  text.resize(text.find_last_not_of(' ') + 1);
  return text;
}

template <typename Value>
std::optional<Value> single_value(hid_t owner, const std::string& name,
                                  std::vector<Value> (Values::*read)() const) {
  const auto values = Values::attribute(owner, name);
  if (!values) {
    return std::nullopt;
  }
  if (values->size() != 1) {
    throw Error(name + " must be a single value");
  }
  return ((*values).*read)().front();
}

}  // namespace

Values::Values(Handle object, std::string name) : object_(std::move(object)), name_(std::move(name)) {
  const bool is_attribute = H5Iget_type(object_) == H5I_ATTR;
  type_ = Handle(is_attribute ? H5Aget_type(object_) : H5Dget_type(object_), "read " + name_);
  const Handle space(is_attribute ? H5Aget_space(object_) : H5Dget_space(object_), "read " + name_);
  size_ = check(H5Sget_simple_extent_npoints(space), "read " + name_);
  if (size_ > max_value_bytes / std::max(H5Tget_size(type_), sizeof(double))) {
    throw Error(name_ + " is larger than the limit of 64 MiB");
  }
}

std::optional<Values> Values::attribute(hid_t owner, const std::string& name) {
  if (check(H5Aexists(owner, name.c_str()), "look for " + name) == 0) {
    return std::nullopt;
  }
  return Values(Handle(H5Aopen(owner, name.c_str(), H5P_DEFAULT), "open " + name), name);
}

std::optional<Values> Values::dataset(hid_t group, const std::string& name) {
  if (!has_member(group, name)) {
    return std::nullopt;
  }
  return Values(open_member(group, name), name);
}

Values Values::column(const std::string& member) && {
  const int index = H5Tget_member_index(type_, member.c_str());
  if (index < 0) {
    throw Error(name_ + " has no column " + member);
  }
  type_ = Handle(H5Tget_member_type(type_, index), "read " + name_);
  member_ = member;
  name_ += "." + member;
  return std::move(*this);
}

void Values::read(hid_t memory_type, void* into) const {
  if (size_ == 0) {
    return;
  }
  Handle row;
  if (!member_.empty()) {
    row = Handle(H5Tcreate(H5T_COMPOUND, H5Tget_size(memory_type)), "read " + name_);
    H5Tinsert(row, member_.c_str(), 0, memory_type);
    memory_type = row;
  }
  check(H5Iget_type(object_) == H5I_ATTR ? H5Aread(object_, memory_type, into)
                                         : H5Dread(object_, memory_type, H5S_ALL, H5S_ALL, H5P_DEFAULT, into),
        "read " + name_);
}

std::vector<double> Values::numbers() const {
  if (H5Tget_class(type_) != H5T_INTEGER && H5Tget_class(type_) != H5T_FLOAT) {
    throw Error(name_ + " is not a number");
  }
  std::vector<double> values(size_);
  read(H5T_NATIVE_DOUBLE, values.data());
  if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) {
    throw Error(name_ + " is not a finite number");
  }
  return values;
}

std::vector<std::int64_t> Values::integers() const {
  if (H5Tget_class(type_) != H5T_INTEGER) {
    static_cast<void>(numbers());  // Refuses text and NaN, which would otherwise become some integer.
  }
  std::vector<std::int64_t> values(size_);
  read(H5T_NATIVE_INT64, values.data());
  return values;
}

std::vector<std::string> Values::texts() const {
  if (H5Tget_class(type_) != H5T_STRING) {
    throw Error(name_ + " is not text");
  }
  std::vector<std::string> values;
  if (H5Tis_variable_str(type_) > 0) {
    std::vector<char*> pointers(size_);
    read(type_, pointers.data());
    for (char* pointer : pointers) {
      values.push_back(without_padding(pointer == nullptr ? "" : pointer));
      H5free_memory(pointer);
    }
    return values;
  }
  const std::size_t width = H5Tget_size(type_);
  std::string all(size_ * width, '\0');
  read(type_, all.data());
  for (std::size_t index = 0; index < size_; ++index) {
    values.push_back(without_padding(all.substr(index * width, width)));
  }
  return values;
}

std::optional<double> number_attribute(hid_t owner, const std::string& name) {
  return single_value(owner, name, &Values::numbers);
}

std::optional<std::int64_t> integer_attribute(hid_t owner, const std::string& name) {
  return single_value(owner, name, &Values::integers);
}

std::optional<std::string> text_attribute(hid_t owner, const std::string& name) {
  return single_value(owner, name, &Values::texts);
}

}  // namespace sarlut::drivers::hdf5
