import { server } from "./api.js";

/** What each operator chooses, kept in the browser. @type {Record<string, string>} */
export const preferences = {
  language: navigator.language.startsWith("pt") ? "pt" : "en",
  region: "",
  new: "#ff5c5c",
  acknowledged: "#58a6ff",
  outside: "#4cc26b",
  silent: "#f0cd4a",
  ...JSON.parse(localStorage.getItem("preferences") ?? "{}"),
};

export const regionNames = () => server.forms.region?.[0].choices ?? [];

/** Empty for all, and also where the one that was chosen is none of this MCC's. */
export const ourRegion = () =>
  regionNames().find((name) => name.toUpperCase() === preferences.region.toUpperCase()) ?? "";

export const alertStates = ["new", "acknowledged", "outside", "silent"];

/** @param {Record<string, string>} changes */
export function savePreferences(changes) {
  localStorage.setItem("preferences", JSON.stringify({ ...preferences, ...changes }));
  location.reload();
}

/** Kinds of notice that make no sound until this tab is closed. @returns {string[]} */
export const mutedNotices = () => JSON.parse(sessionStorage.getItem("muted") ?? "[]");

/** @param {string[]} notices */
export const muteNotices = (notices) => sessionStorage.setItem("muted", JSON.stringify(notices));
