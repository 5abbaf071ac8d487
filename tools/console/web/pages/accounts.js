import { get } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { askButton } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { pagedList, table } from "../base/lists.js";
import { card, heading, quiet, timeStamp } from "../base/widgets.js";
import { passwordButton } from "../parts/password.js";

/** @param {State["user"][]} users */
function accountTable(users) {
  if (users.length === 0)
    return quiet(
      t(
        "With no account, anyone on this computer may do anything. The first account must be an administrator.",
      ),
    );
  return table(
    [term("name"), term("role"), ""],
    users,
    (user) => [
      user.name,
      term(user.role),
      block(
        "actions",
        passwordButton(t("Edit"), "account", "accounts", {
          values: user,
          hidden: ["name"],
          hint: t("Leave the password empty to keep it."),
        }),
        askButton(t("Remove"), [], "accounts/remove", {
          values: user,
          hidden: ["name"],
          submit: t("Remove"),
          hint: user.name,
        }),
      ),
    ],
    ({ name }) => name,
  );
}

/** @returns {Page} */
export function accountsPage() {
  /** @typedef {{time: string, who: string, client: string, action: string}} Entry */

  const accounts = region(accountTable);
  const trail = pagedList("audit", (/** @type {Entry[]} */ entries) =>
    table([t("Time"), t("By"), t("Address"), t("Request")], entries, (entry) => [
      timeStamp(entry.time),
      entry.who,
      entry.client,
      h("samp", { class: "code" }, entry.action),
    ]),
  );

  return {
    async refresh() {
      await trail.refresh();
      accounts.update(await get("accounts"));
    },
    element: div(
      heading(t("Accounts"), passwordButton(t("Add an account"), "new_account", "accounts/new")),
      block(
        "columns wide-last",
        card(t("Accounts"), accounts.element),
        card(t("Who did what"), trail.elements),
      ),
    ),
  };
}
