import { ApiError, post, server } from "../base/api.js";
import { askButton, ownField } from "../base/forms.js";
import { t } from "../base/language.js";

/** A button for a form whose new password is typed twice, as a slip in it would lock its user out. @param {string} title @param {string} formName @param {string} route @param {import("../base/forms.js").FormOptions} [options] */
export function passwordButton(title, formName, route, options) {
  const fields = server.forms[formName];
  const required = fields.some((field) => field.name === "password" && field.required);
  /** @param {Values} values */
  async function save({ password_again, ...values }) {
    if (password_again !== values.password)
      throw new ApiError(400, { error: "the two passwords differ", field: "password_again" });
    await post(route, values);
  }
  return askButton(
    title,
    [...fields, { ...ownField("password_again"), kind: "password", required }],
    save,
    options,
  );
}

export const changePasswordButton = () =>
  passwordButton(t("Change password"), "password", "session/password");
