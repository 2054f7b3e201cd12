// A book's versions and trades, the day's update, and what can be done with the book as a whole.
import { call, get, may, refresh } from "./api.js";
import {
  anchor, banner, card, choices, confirmation, csvLink, el, empty, field, form, load, muted, notes, submitButton, table, tall, title, withdrawOnEdit,
} from "./dom.js";
import { moment, number } from "./format.js";

/** @param {import("./api.js").Route} route */
export async function changesView(route) {
  const path = `books/${route.book}`;
  /** @type {[Version[], BookedTrade[]]} */
  const [versions, trades] = await Promise.all([get(`${path}/versions`), get(`${path}/trades?count=300`)]);
  const [latest] = versions;
  const writes = may(route, "writer");
  return [
    title("Changes", `${route.book} is at version ${latest.version}. Every version is kept.`),
    latest.archived && banner("This book is archived. It takes no changes, and has no scheduled runs."),
    writes && !latest.archived && card("Update", updateForm(path)),
    card("Versions", versionList(path, versions, writes && !latest.archived)),
    card("Trades since the last load", trades.length > 0 ? tradeList(path, trades) : empty("None has been booked.")),
    writes && card("The book", wholeBook(path, latest)),
  ];
}

/**
 * Tries a change, and shows what it would do and what is doubtful before it is made.
 * @param {Element} place
 * @param {(query: string, headers: Record<string, string>) => Promise<Version>} send
 */
function propose(place, send) {
  withdrawOnEdit(place);
  load(place, async () => {
    const trial = await send("?dryRun=true", {});
    const explanation = [banner(`Version ${trial.version} would be: ${trial.change}.`), ...notes(trial.warnings ?? [])];
    const commit = () => send("", { "If-Match": `"${trial.version - 1}"` }).then(refresh);
    return confirmation(place, explanation, trial.warnings ? "Commit anyway" : "Commit", commit);
  });
}

/** @param {string} path */
function updateForm(path) {
  const names = { market: "Closes, as downloaded", trades: "Trades", positions: "Positions", instruments: "Instruments", portfolios: "Portfolios" };
  const inputs = Object.entries(names).map(([role, label]) => ({ role, label, input: el("input", { type: "file", multiple: true }) }));
  const date = el("input", { type: "date", required: true });
  const series = el("input", { size: 14, placeholder: "All", spellcheck: "false" });
  const status = el("div", { class: "stack tight" });

  function update() {
    const body = new FormData();
    for (const { role, input } of inputs) {
      for (const file of input.files ?? []) body.append("files", file, `${role}/${file.name}`);
    }
    propose(status, (query, headers) => call("POST", `${path}/updates${query}`, body, headers));
  }

  function remove() {
    const removals = [{ date: date.value, series: series.value.trim() ? [series.value.trim()] : [] }];
    propose(status, (query, headers) => call("POST", `${path}/changes${query}`, { removals }, headers));
  }

  return [
    form(update, inputs.map(({ label, input }) => field(label, input)), submitButton("Check the files")),
    el("details", {},
      el("summary", {}, "Remove a date's values"),
      form(remove, field("Date", date), field("Series", series), el("button", {}, "Check the removal"))),
    status,
  ];
}

/** @param {string} path @param {Version[]} versions @param {boolean} restores */
function versionList(path, versions, restores) {
  const status = el("div", { class: "stack tight" });
  const earlier = el("select", {}, choices(versions.slice(1).map(one => String(one.version))));
  const restore = () => propose(status, (query, headers) => call("POST", `${path}/versions/${earlier.value}/restore${query}`, undefined, headers));
  return [
    tall(table(versions, [
      ["Version", one => one.version, "number"],
      ["At", one => moment(one.at), "wide"],
      ["By", one => one.by],
      ["Change", one => [el("p", {}, one.change), ...notes(one.warnings ?? [])], "words"],
    ])),
    restores && versions.length > 1 && form(restore, field("Go back to version", earlier), el("button", {}, "Check the restore")),
    status,
  ];
}

/** @param {string} path @param {BookedTrade[]} trades */
const tradeList = (path, trades) => [
  tall(table(trades, [
    ["Date", trade => trade.date],
    ["Id", trade => trade.id, "wide"],
    ["Portfolio", trade => trade.portfolio, "name"],
    ["Instrument", trade => trade.instrument, "name"],
    ["Quantity", trade => number(trade.quantity), "number"],
    ["By", trade => trade.by, "wide"],
  ])),
  muted(csvLink(`${path}/trades?format=csv&count=100000`)),
];

/** @param {string} path @param {Version} latest */
function wholeBook(path, { book, archived }) {
  const status = el("div", { class: "stack tight" });
  const archive = () => load(status, () => call(archived ? "DELETE" : "PUT", `${path}/archive`).then(refresh));
  const warning = el("p", { class: "warning" }, `This removes ${book} for good, with all its versions, runs and breaches.`);
  const remove = () => load(status, async () => confirmation(status, warning, "Delete for good", () => call("DELETE", path).then(() => location.assign("#/"))));
  return [
    el("div", { class: "row middle" },
      anchor("Export it as a zip", `api/v1/${path}/export`),
      el("button", { onclick: archive }, archived ? "Bring it back" : "Archive"),
      archived && el("button", { onclick: remove }, "Delete")),
    status,
  ];
}
