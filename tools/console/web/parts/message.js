import { mayOperate, post } from "../base/api.js";
import { h } from "../base/dom.js";
import { moment } from "../base/format.js";
import { serverText, t } from "../base/language.js";
import { badge, button, quiet } from "../base/widgets.js";

/** A line that unfolds into the message's text. @param {Message} message */
export function messageView(message) {
  const name = message.sit ? `SIT ${message.sit} #${message.number}` : t("Unreadable message");
  const resend = () => post("messages/resend", { destination: message.peer, first: message.number });
  return h(
    "details",
    { "data-key": `message-${message.id}` },
    h(
      "summary",
      {},
      message.outgoing
        ? `→ ${t("{0} to {1}", name, message.peer)} `
        : `← ${t("{0} from {1}", name, serverText(message.peer))} `,
      message.repeat_of > 0 && badge(t("Repeats #{0}", message.repeat_of)),
      message.outgoing && !message.delivered && badge(t("Not delivered yet"), "warning"),
    ),
    message.text === null
      ? quiet(t("Only operators see this."))
      : h("pre", {}, message.text.replaceAll("\r", "")),
    message.delivered && quiet(t("Delivered {0}", moment(message.delivered))),
    message.outgoing && mayOperate() && button(t("Resend"), resend),
  );
}
