import { get, server } from "../base/api.js";
import { block, h, show } from "../base/dom.js";
import { form, ownField } from "../base/forms.js";
import { t } from "../base/language.js";
import { beaconLink, card, complain, heading, quiet } from "../base/widgets.js";
import { decodedView } from "../parts/decoded.js";

/** @param {string} [hexId] @returns {Page} */
export function decodePage(hexId = "") {
  const result = h("div", { role: "status" });
  /** @param {Values} values */
  async function decode({ hex }) {
    show(result);
    /** @type {Record<string, unknown>[]} */
    const all = await get("decode/all", { hex: String(hex) });
    show(
      result,
      all.map((decoded) =>
        card(
          t("Decoded message"),
          decodedView(decoded),
          server.state?.mcc && beaconLink(String(decoded.hex_id)),
        ),
      ),
    );
  }
  // Pasted lines must stay apart, which they would not in a box of one line.
  const input = form([{ ...ownField("hex"), kind: "long_text" }], decode, {
    values: { hex: hexId },
    submit: t("Decode"),
  });
  input.querySelector("textarea")?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    input.requestSubmit();
  });
  if (hexId) decode({ hex: hexId }).catch(complain);
  return {
    element: block(
      "medium",
      heading(t("Decode")),
      block("card", quiet(t("Paste hex IDs or whole messages, of either generation.")), input),
      result,
    ),
  };
}
