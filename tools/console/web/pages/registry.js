import { get } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { askButton, changesText, formFacts, labelled } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { pagedList, table } from "../base/lists.js";
import {
  badge,
  beaconLink,
  card,
  heading,
  linkButton,
  quiet,
  searchBox,
  timeStamp,
} from "../base/widgets.js";
import { registryImport } from "../parts/registry_import.js";

/** The fields that a new owner does not take over. */
const ownersFields = ["owner", "operator", "phone", "work_phone", "email", "address", "emergency_contacts"];

/** @param {Record<string, string>} fields @param {(name: string) => boolean} wanted */
const only = (fields, wanted) => Object.fromEntries(Object.entries(fields).filter(([name]) => wanted(name)));

/** @param {Record<string, string>} fields @param {string[]} names */
const summary = (fields, names) =>
  labelled(
    "registration",
    only(fields, (name) => names.includes(name)),
  )
    .map(([, value]) => value)
    .join("; ");

/** @param {Values} values */
const registerButton = (values) =>
  askButton(t("Register a beacon"), "registration", "registry", {
    values: { ...values, action: "new" },
    hidden: ["action"],
  });

/** @returns {Page} */
export function registryPage() {
  const list = pagedList("registry", (/** @type {Registration[]} */ entries) =>
    table(
      [t("Beacon"), term("owner"), t("Aircraft or vessel"), t("Details"), t("Changed")],
      entries,
      ({ hex_id, fields, action, time }) => [
        [
          h("a", { class: "code", href: `#/registry/${hex_id}` }, hex_id),
          action === "cancel" && [" ", badge(term("action_cancel"), "warning")],
        ],
        fields.owner,
        summary(fields, ["vehicle_name", "aircraft_registration", "mmsi", "call_sign"]),
        summary(fields, ["phone", "work_phone", "home_base", "beacon_type"]),
        timeStamp(time),
      ],
      ({ hex_id }) => hex_id,
    ),
  );
  const search = searchBox(t("Owner, tail number, vessel or hex ID"), list.restart);
  search.size = 42;
  const importer = registryImport();

  return {
    refresh: () => list.refresh({ search: search.value }),
    element: div(
      heading(
        t("Registry"),
        registerButton({}),
        importer.control,
        linkButton(t("Export CSV"), "api/v1/registry/export"),
      ),
      importer.outcome,
      card(t("Registered beacons"), list.elements, search),
    ),
  };
}

/** @param {string} hexId @returns {Page} */
export function registrationPage(hexId) {
  /** @typedef {{registration: Registration | null, history: Registration[], version: string}} Entry */
  const hidden = ["hex_id", "action"];
  const view = region((/** @type {Entry} */ { registration, history, version }) => [
    heading(
      hexId,
      registration
        ? [
            askButton(t("Edit"), "registration", "registry", {
              values: { ...registration.fields, hex_id: hexId, action: "change", version },
              hidden,
              onlyChanges: true,
            }),
            askButton(t("Change the owner"), "registration", "registry", {
              values: {
                ...only(registration.fields, (name) => !ownersFields.includes(name)),
                hex_id: hexId,
                action: "owner",
                version,
              },
              onlyChanges: true,
              hidden,
              hint: t(
                "The former owner's contacts end. Check that the aircraft or vessel is still the same.",
              ),
            }),
            askButton(t("Cancel the registration"), "reason", `registry/${hexId}/cancel`, {
              values: { version },
            }),
          ]
        : registerButton({ ...history[0]?.fields, hex_id: hexId }),
    ),
    block(
      "columns",
      card(
        t("Registry"),
        registration
          ? formFacts("registration", registration.fields)
          : quiet(history[0] ? t("Cancelled: {0}", history[0].reason) : t("Not registered.")),
        beaconLink(hexId),
      ),
      card(
        t("History"),
        table([t("Time"), t("By"), t("What happened")], history, (entry, index) => [
          timeStamp(entry.time),
          entry.who,
          [
            h(
              "details",
              { "data-key": index },
              h("summary", {}, term(`action_${entry.action}`), entry.reason && `: ${entry.reason}`),
              formFacts("registration", entry.fields),
            ),
            entry.action === "change" &&
              quiet(changesText("registration", history[index + 1]?.fields ?? {}, entry.fields)),
          ],
        ]),
      ),
    ),
  ]);
  return { element: view.element, refresh: async () => view.update(await get(`registry/${hexId}`)) };
}
