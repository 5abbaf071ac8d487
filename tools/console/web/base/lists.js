import { get } from "./api.js";
import { block, h, refreshPage, region } from "./dom.js";
import { t } from "./language.js";
import { button, quiet } from "./widgets.js";

/** A row is known by its item's `id` unless `keyOf` is given, so that it keeps the focus when it is drawn again. @template T @param {string[]} columns @param {T[]} items @param {(item: T, index: number) => Child[]} cellsOf @param {(item: T) => string} [keyOf] */
export function table(columns, items, cellsOf, keyOf = (item) => Object(item).id) {
  if (items.length === 0) return quiet(t("None."));
  const head = h(
    "tr",
    {},
    columns.map((name) => h(name ? "th" : "td", {}, name)),
  );
  const body = items.map((item, index) =>
    h(
      "tr",
      { "data-key": keyOf(item) },
      cellsOf(item, index).map((cell) => h("td", {}, cell)),
    ),
  );
  return block("scroll", h("table", {}, h("thead", {}, head), h("tbody", {}, body)));
}

/** A list of labels and values, without those that have no value. @param {[string, Child][]} pairs */
export const facts = (pairs) =>
  h(
    "dl",
    {},
    pairs
      .filter(([, value]) => value || value === 0)
      .map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]),
  );

/** Steps through a long list. @param {number} limit */
export function pager(limit = 50) {
  const query = { offset: 0, limit };
  /** @param {number} offset */
  const go = (offset) => {
    query.offset = offset;
    refreshPage();
  };
  const { element, update } = region(
    (/** @type {number[]} */ [offset, total]) =>
      (total > limit || offset > 0) && [
        t("{0}–{1} of {2}", Math.min(offset + 1, total), Math.min(offset + limit, total), total),
        offset > 0 && button(t("Previous"), () => go(Math.max(0, offset - limit))),
        offset + limit < total && button(t("Next"), () => go(offset + limit)),
      ],
    "actions pager",
  );
  return {
    element,
    query,
    restart: () => go(0),
    update: (/** @type {number} */ total) => update([query.offset, total]),
  };
}

/** A paged route of the API, drawn with its pager. @template T @param {string} path @param {(items: T[]) => Child} draw */
export function pagedList(path, draw) {
  const [pages, list] = [pager(), region(draw)];
  async function refresh(filter = {}) {
    /** @type {Paged<T>} */
    const found = await get(path, { ...pages.query, ...filter });
    list.update(found.items);
    pages.update(found.total);
  }
  return { elements: [list.element, pages.element], restart: pages.restart, refresh };
}
