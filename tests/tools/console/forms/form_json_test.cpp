#include <gmock/gmock.h>

#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {
namespace {

TEST(ConsoleForms, TakeOnlyFlatJsonOfBoundedSize) {
  EXPECT_EQ(flat_members(R"({"a": [1, "x"], "b": true, "c": null})"),
            (TypedValues{{"a", "1"}, {"a", "x"}, {"b", "true"}}));
  for (const std::string& text : {std::string("[]"), std::string("{"), std::string(R"({"a": {"b": 1}})"),
                                  std::string("{\"a\": \"\xFF\"}"), "{\"a\":" + std::string(50'000, '[')}) {
    EXPECT_THROW((void)flat_members(text), std::invalid_argument);
  }
  const InputFields fields{{"line"}, integer_field("number", 0, 1e6)};
  EXPECT_EQ(flat_object(fields, {fields, {{"line", " a\r\n\"b\" "}, {"number", "1e5"}}}),
            R"({"line":"a \"b\"","number":100000})");
  EXPECT_THROW(FieldValues(fields, {{"line", std::string(201, 'x')}}), FieldError);
  EXPECT_THROW(FieldValues(fields, {{"number", "1"}, {"number", "2"}}), FieldError);
}

}  // namespace
}  // namespace sarlut::console
