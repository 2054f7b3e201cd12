// The page's building blocks. Text only ever becomes text nodes, so no name can turn into markup.

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Child | Child[]} Content */

const mostNotes = 50;
const mostFaults = 20;

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, unknown>} attributes Handlers start with "on".
 * @param {Content[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Content[]} children */
export function fill(element, ...children) {
  const shown = children.flat().filter(child => child != null && child !== false);
  element.replaceChildren(...shown.map(child => child instanceof Node ? child : String(child)));
}

/** @param {string} heading @param {Content[]} content */
export const card = (heading, ...content) => el("section", { class: "card", "aria-label": heading }, el("h2", {}, heading), ...content);

/** A card without a heading. @param {Content[]} content */
export const panel = (...content) => el("div", { class: "card" }, ...content);

/** A page's heading, and the line under it. @param {string} heading @param {Content[]} about */
export const title = (heading, ...about) => el("div", {}, el("h1", {}, heading), muted(...about));

/** @param {Content[]} content */
export const muted = (...content) => el("p", { class: "muted" }, ...content);

/** @param {string} text */
export const empty = text => el("p", { class: "empty" }, text);

/** @param {Content[]} content */
export const banner = (...content) => el("p", { class: "banner" }, ...content);

/** A banner for a breach or a fault. @param {Content[]} content */
export const alarm = (...content) => el("p", { class: "banner alert" }, "▲ ", ...content);

/** @param {string} text @param {string} href */
export const anchor = (text, href) => el("a", { href }, text);

/** @param {string} text @param {string} href @param {boolean} isHere */
export const navLink = (text, href, isHere) => el("a", { href, "aria-current": isHere && "page" }, text);

/** @param {string[]} texts */
export function notes(texts) {
  const shown = texts.slice(0, mostNotes);
  if (texts.length > mostNotes) shown.push(`And ${texts.length - mostNotes} more.`);
  return shown.map(text => el("p", { class: "warning" }, text));
}

/** A result's warnings, with the missing closes that are too few to have one. @param {{warnings: string[], closes?: FilledCloses | null}} result */
export function doubtsOf({ warnings: given, closes }) {
  if (!closes?.missingSeries || given.some(text => text.includes("had no close on"))) return given;
  const names = closes.largestMissing.slice(0, 3).join(", ") + (closes.missingSeries > 3 ? ", …" : "");
  return [`${closes.missingSeries} of ${closes.heldSeries} held series had no close on the as-of date, and are taken as unchanged: ${names}.`, ...given];
}

/** @param {string[]} texts */
export const warnings = texts => texts.length > 0 && card("Warnings", notes(texts));

/** A row of headline figures. Those with no value are left out. @param {[label: string, value: string, isBreach?: boolean][]} items */
export function figures(items) {
  const known = items.filter(([, value]) => value !== "");
  return el("dl", { class: "figures" }, known.map(([label, value, isBreach]) => el("div", {},
    el("dt", {}, label),
    el("dd", { class: isBreach && "alert" }, value))));
}

/** A link to a table as CSV. @param {string} path In the API. */
export const csvLink = path => anchor("CSV", `api/v1/${path}`);

/** @param {string} label @param {HTMLElement} input */
export const field = (label, input) => el("label", { class: "field" }, label, input);

/** @param {string[]} values @param {string} [chosen] */
export const choices = (values, chosen) => values.map(value => el("option", { value, selected: value === chosen }, value));

/** @param {string} text */
export const submitButton = text => el("button", { class: "primary" }, text);

/**
 * Shows what a step would do, with a button that takes it.
 * @param {Element} place
 * @param {Content} explanation
 * @param {string} text
 * @param {() => Promise<unknown>} act
 */
export function confirmation(place, explanation, text, act) {
  const go = el("button", { class: "primary", onclick: () => load(place, () => act().then(() => null)) }, text);
  const cancel = el("button", { onclick: () => fill(place) }, "Cancel");
  return [el("div", { class: "stack tight", role: "status" }, explanation), el("div", { class: "row" }, go, cancel)];
}

/** Empties a place at the next edit outside it, since what it offers is for the inputs as they were. @param {Element} place */
export function withdrawOnEdit(place) {
  /** @param {Event} event */
  function withdraw(event) {
    if (place.contains(/** @type {Node} */ (event.target))) return;
    document.removeEventListener("input", withdraw);
    load(place, async () => null, null);
  }

  document.addEventListener("input", withdraw);
}

/** A form that stays on the page. @param {() => unknown} submit @param {Content[]} content */
export function form(submit, ...content) {
  const element = el("form", { class: "row" }, ...content);
  element.addEventListener("submit", event => {
    event.preventDefault();
    submit();
  });
  return element;
}

/**
 * @template T
 * @param {T[]} rows
 * @param {[heading: Child, cell: (row: T) => Content, style?: string][]} columns A "wide" column is hidden on a phone.
 * @param {(row: T) => boolean} isAlert
 */
export function table(rows, columns, isAlert = () => false) {
  const headings = columns.map(([heading, , style]) => el("th", { scope: "col", class: style }, heading));
  const cells = (/** @type {T} */ row) => columns.map(([, cell, style]) => el("td", { class: style }, cell(row)));
  return el("div", { class: "scroll", tabindex: 0 },
    el("table", {},
      el("thead", {}, el("tr", {}, headings)),
      el("tbody", {}, rows.map(row => el("tr", { class: isAlert(row) && "alert" }, cells(row))))));
}

/** Lets a long table scroll under its headings. @param {HTMLElement} long */
export const tall = long => el("div", { class: "tall" }, long);

/** @param {Problem[]} problems */
function faultsByLine(problems) {
  const count = problems.length === 1 ? "There is one fault" : `There are ${problems.length} faults`;
  return [
    alarm(`Nothing was changed. ${count} to mend.`),
    table(problems, [
      ["File", problem => problem.place?.source],
      ["Line", problem => problem.place?.line, "number"],
      ["Column", problem => problem.place?.column],
      ["Fault", problem => problem.message, "words"],
    ]),
  ];
}

/** The name of a request's field means nothing on a page, so only a file is named. @param {Problem} problem */
const sentence = ({ place, message }) => place?.source.includes(".") ? `${place.source}: ${message}` : message[0].toUpperCase() + message.slice(1);

/** What went wrong, by file and line where the server says so. @param {{message: string, problems?: Problem[]}} error */
function failure({ message, problems = [] }) {
  const isInFiles = problems.some(problem => problem.place?.line != null);
  const sentences = problems.length > 0 ? problems.slice(0, mostFaults).map(sentence) : [message];
  return el("div", { class: "stack tight", role: "alert" }, isInFiles ? faultsByLine(problems) : sentences.map(text => alarm(text)));
}

/** @type {WeakMap<Element, Promise<unknown>>} */
const latest = new WeakMap();

/**
 * Fills an element when some work is done: meanwhile it says that it is loading, and if the work fails it says why.
 * Of two that overlap, the later one wins.
 * @template {Element} E
 * @param {E} element
 * @param {() => Promise<Content>} work
 * @param {Child} meanwhile Null keeps what is there.
 */
export function load(element, work, meanwhile = el("p", { class: "empty", role: "status" }, "Loading…")) {
  if (meanwhile !== null) fill(element, meanwhile);
  element.setAttribute("aria-busy", "true");
  const working = Promise.resolve().then(work).catch(failure);
  latest.set(element, working);
  working.then(content => {
    if (latest.get(element) !== working) return;
    element.removeAttribute("aria-busy");
    fill(element, content);
  });
  return element;
}

/** A part of a page that loads by itself. @param {() => Promise<Content>} work */
export const later = work => load(el("div", { class: "stack tight" }), work);
