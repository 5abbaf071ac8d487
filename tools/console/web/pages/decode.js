import { get, server } from "../base/api.js";
import { block, h, show } from "../base/dom.js";
import { form, ownField } from "../base/forms.js";
import { t } from "../base/language.js";
import { beaconLink, callout, card, complain, heading, quiet } from "../base/widgets.js";
import { decodedView } from "../parts/decoded.js";

/** @param {string} [hexId] @returns {Page} */
export function decodePage(hexId = "") {
  const result = h("div", { role: "status" });
  /** @param {Values} values */
  async function decode({ hex }) {
    show(result);
    /** @type {Record<string, unknown>} */
    const decoded = await get("decode", { hex: String(hex) });
    const warning = !decoded.valid && callout(t("Invalid message"), "bad");
    show(
      result,
      card(
        t("Decoded message"),
        [warning, decodedView(decoded)],
        server.state?.mcc && beaconLink(String(decoded.hex_id)),
      ),
    );
  }
  const input = form([ownField("hex")], decode, { values: { hex: hexId }, submit: t("Decode") });
  if (hexId) decode({ hex: hexId }).catch(complain);
  return {
    element: block(
      "medium",
      heading(t("Decode")),
      block("card", quiet(t("Paste a hex ID or a whole message, of either generation.")), input),
      result,
    ),
  };
}
