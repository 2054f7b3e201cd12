// The inputs that several forms share, and how to read what is typed in them.
import { el, field } from "./dom.js";
import { money } from "./format.js";

/** An amount as people type it, such as -20,000, 5k or 1.5m. NaN if it is none. @param {string} text */
export function amount(text) {
  const [, digits, suffix] = /^([-+]?(?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d*)?) ?(e[-+]?\d+|k|m|bn)?$/.exec(text.trim().toLowerCase()) ?? [];
  const power = { k: "e3", m: "e6", bn: "e9" }[suffix] ?? suffix ?? "";
  return /\d/.test(digits ?? "") ? Number(digits.replaceAll(",", "") + power) : NaN;
}

/** Null if the input is blank. @param {HTMLInputElement} input @param {string} name */
export function readAmount(input, name) {
  const value = input.value.trim() === "" ? null : amount(input.value);
  if (Number.isNaN(value)) throw new Error(`Write the ${name} as a number, such as 250,000 or 1.5m.`);
  return value;
}

/** A list of models. Its last entry asks for one with options. @param {Models} models @param {string} chosen */
export function modelPicker(models, chosen) {
  const family = (/** @type {string} */ name) => models.families.find(one => one.name === name);
  const names = new Set([...models.families.map(one => one.name), ...models.study, chosen]);
  const options = [...names].map(value => el("option", { value, selected: value === chosen, title: family(value)?.description }, value));
  const typed = el("input", { size: 20, spellcheck: "false", placeholder: "hs:vol=ewma,window=260" });
  const other = field("With options", typed);
  const list = el("select", { class: "models", onchange: () => { other.hidden = list.value !== ""; } }, options, el("option", { value: "" }, "Other…"));
  other.hidden = true;
  return { fields: [field("Model", list), other], value: () => list.value || typed.value };
}

/** A day within the book's history. @param {BookSummary} summary @param {string | undefined} value */
export const dateInput = (summary, value, required = false) => el("input", { type: "date", min: summary.firstDate, max: summary.lastDate, value, required });

/** @param {number | null} limit */
export const limitInput = (limit, required = false) => el("input", { size: 12, value: money(limit), required });

/** @param {HTMLInputElement} input */
export function readLimit(input) {
  const limit = amount(input.value);
  if (Number.isNaN(limit)) throw new Error("Write the limit as a number, such as 250,000 or 1.5m.");
  return limit;
}

/** What to hedge with, separated by commas. @param {string[]} names */
export const candidatesInput = (names = []) => el("input", {
  size: 30,
  placeholder: "Its indices, currencies and vertices",
  spellcheck: "false",
  value: names.join(", "),
});

/** @param {HTMLInputElement} input */
export const readCandidates = input => input.value.split(",").map(name => name.trim()).filter(Boolean);
