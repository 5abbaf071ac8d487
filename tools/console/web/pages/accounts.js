import { get } from "../base/api.js";
import { card, code, h, heading, pager, quiet, region, table } from "../base/dom.js";
import { moment } from "../base/format.js";
import { askButton } from "../base/forms.js";
import { t, term } from "../base/language.js";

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
    users.map((user) => [
      user.name,
      term(user.role),
      h(
        "div",
        { class: "actions" },
        askButton(t("Edit"), "account", "accounts", {
          values: user,
          hidden: ["name"],
          hint: t("Leave the password empty to keep it."),
        }),
        askButton(t("Remove"), [], `accounts/${user.name}/remove`, { submit: t("Remove"), hint: user.name }),
      ),
    ]),
    users.map(({ name }) => name),
  );
}

/** @returns {Page} */
export function accountsPage() {
  /** @typedef {{time: string, who: string, client: string, action: string}} Entry */
  const pages = pager();
  const accounts = region(accountTable);
  const trail = region((/** @type {Entry[]} */ entries) =>
    table(
      [t("Time"), t("By"), t("Address"), t("Request")],
      entries.map((entry) => [
        h("time", {}, moment(entry.time)),
        entry.who,
        entry.client,
        code(entry.action),
      ]),
    ),
  );

  async function refresh() {
    /** @type {Paged<Entry>} */
    const found = await get("audit", pages.query);
    accounts.update(await get("accounts"));
    trail.update(found.items);
    pages.update(found.total);
  }

  return {
    refresh,
    element: h(
      "div",
      {},
      heading(t("Accounts"), askButton(t("Add an account"), "account", "accounts")),
      h(
        "div",
        { class: "columns wide-last" },
        card(t("Accounts"), accounts.element),
        card(t("Who did what"), [trail.element, pages.element]),
      ),
    ),
  };
}
