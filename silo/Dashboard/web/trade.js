import { call, firmRuns, get, may, remember, usualRun } from "./api.js";
import { hedgeProfile } from "./charts.js";
import { alarm, banner, card, doubtsOf, el, empty, field, form, load, muted, notes, submitButton, table, tall } from "./dom.js";
import { exact, money, number, percent, signed } from "./format.js";
import { amount, candidatesInput, readAmount, readCandidates } from "./inputs.js";
import { limitName } from "./limits.js";
import { subject } from "./subject.js";

/** @typedef {import("./subject.js").Ask} Ask */
/** @typedef {[name: string, kind: string, size: string]} Typed A trade as it is typed, and as the address keeps it. */

/** @typedef {(trades: [instrument: string, quantity: number][]) => Node | false} Booking Offers to book some trades, if the user may. */

/** @type {Typed} */
const blank = ["", "instrument", ""];

/** @param {import("./api.js").Route} route */
export async function tradeView(route) {
  const { run, summary: then, portfolio, heading, ask } = await subject(route);
  /** @type {[BookSummary, Run[]]} */
  const [latest, runs] = await Promise.all([get(`books/${route.book}`), firmRuns(route.book)]);
  const isCurrent = !run || run.id === usualRun(runs)?.id;
  const summary = isCurrent ? latest : then;
  /** @type {Booking} */
  const booking = trades => may(route, "trader") && (isCurrent || then.version === latest.version
    ? bookingButton(route.book, portfolio.id, trades)
    : muted(`These figures are on version ${then.version}, and the book is at ${latest.version}. To book a trade, open the portfolio from the latest run.`));

  // Trades are booked on the latest version, so they are tried on it too.
  /** @type {Ask} */
  const askLatest = (calculation, request) => ask(calculation, { ...request, ...isCurrent && { version: null, asOf: null } });
  const whatIf = whatIfCard(summary, JSON.parse(route.query.get("trades") ?? "[]"), askLatest, booking);
  return [
    heading,
    isCurrent && run && latest.version > run.version
      && banner(`These figures are on version ${latest.version}, as of its latest close, with all that has changed since that run.`),
    whatIf.element,
    hedgeCard(route.query.has("hedge"), askLatest, whatIf.replace, booking),
  ];
}

/** @param {string} book @param {string} portfolio @param {[instrument: string, quantity: number][]} trades */
function bookingButton(book, portfolio, trades) {
  const place = el("div", { class: "stack tight" });
  const body = trades.map(([instrument, quantity]) => ({ portfolio, instrument, quantity }));

  // With one key, a second press books nothing more.
  const key = `page-${Date.now()}-${Math.random().toString(36).slice(2)}`;
  async function send() {
    /** @type {Version} */
    const version = await call("POST", `books/${book}/trades`, body, { "Idempotency-Key": key });
    return el("p", { role: "status" }, `Booked as version ${version.version}: ${version.change}.`);
  }

  place.append(el("div", {}, el("button", { onclick: () => load(place, send) }, trades.length === 1 ? "Book this trade" : "Book these trades")));
  return place;
}

/** @param {BookSummary} summary @param {Typed[]} saved @param {Ask} ask @param {Booking} booking */
function whatIfCard(summary, saved, ask, booking) {
  const instruments = new Set(summary.instruments.map(instrument => instrument.id.toLowerCase()));
  const factorIds = summary.factors.filter(id => !instruments.has(id.toLowerCase()));
  const factors = new Set(factorIds.map(id => id.toLowerCase()));
  const completions = el("datalist", { id: "tradables" },
    summary.instruments.map(({ id, type }) => el("option", { value: id }, type)),
    factorIds.map(id => el("option", { value: id }, "factor")));

  const list = el("div", { class: "stack tight" });
  const more = el("button", { onclick: () => addRow(blank).focus() }, "Add a trade");
  const outcome = el("div", { class: "stack tight", "aria-live": "polite" });
  /** @type {Set<{name: HTMLInputElement, kind: HTMLSelectElement, size: HTMLInputElement}>} */
  const rows = new Set();

  /** @param {Typed} trade */
  function isComplete([name, , size]) {
    const isKnown = instruments.has(name.toLowerCase()) || factors.has(name.toLowerCase());
    return isKnown && !Number.isNaN(amount(size));
  }

  // A row that is still being typed is left out, and says so, so that the figures never seem to include it.
  function update() {
    /** @type {Typed[]} */
    const all = [...rows].map(({ name, kind, size }) => [name.value.trim(), kind.value, size.value]);
    const typed = all.filter(([name, , size]) => name || size);
    if (list.isConnected) remember({ trades: typed.length > 0 ? JSON.stringify(typed) : null, hedge: null });

    const complete = typed.filter(isComplete);
    const unfinished = typed.filter(trade => !isComplete(trade)).map(([name]) => name || "A row");
    const reminder = `Not counted yet: ${unfinished.join(", ")}. A trade needs a name from the list and a number.`;
    load(outcome, async () => {
      const result = await ask("whatif", { trades: netAmounts(complete, "instrument"), exposures: netAmounts(complete, "factor") });
      const canBeBooked = complete.length > 0 && unfinished.length === 0 && complete.every(([, kind]) => kind === "instrument");
      return [
        unfinished.length > 0 && el("p", { class: "warning" }, reminder),
        effects(result.portfolios),
        muted(`As of ${result.asOf}.`),
        result.overAnyLimit && !result.portfolios.some(isOver) && alarm("After these trades, a portfolio above yours is over a limit."),
        canBeBooked && booking(Object.entries(netAmounts(complete, "instrument"))),
        ...notes(doubtsOf(result)),
      ];
    }, null);
  }

  /** @param {Typed} trade @returns The row's first input. */
  function addRow([typedName, typedKind, typedSize]) {
    const name = el("input", { list: "tradables", value: typedName, size: 20, spellcheck: "false", oninput: rename });
    const size = el("input", { value: typedSize, size: 20, placeholder: "Negative sells", oninput: update });
    const kind = el("select", { onchange: update },
      el("option", { value: "instrument" }, "Quantity"),
      el("option", { value: "factor", selected: typedKind === "factor" }, "Exposure"));
    const row = { name, kind, size };
    const line = el("div", { class: "row trade" },
      field("Instrument or factor", name),
      field("Amount", size),
      field("As", kind),
      el("button", { "aria-label": "Remove this trade", onclick: remove }, "✕"));

    function rename() {
      kind.value = factors.has(name.value.toLowerCase()) ? "factor" : "instrument";
      update();
    }

    function remove() {
      rows.delete(row);
      line.remove();
      more.focus();
      update();
    }

    rows.add(row);
    list.append(line);
    return name;
  }

  /** @param {Typed[]} trades */
  function replace(trades) {
    rows.clear();
    list.replaceChildren();
    for (const trade of trades.length > 0 ? trades : [blank]) addRow(trade);
    update();
  }

  replace(saved);
  return { replace, element: card("What if", list, el("div", {}, more), completions, outcome) };
}

/** The sum for each name, over the trades of one kind. @param {Typed[]} trades @param {Trade["kind"]} wanted */
function netAmounts(trades, wanted) {
  const sums = new Map();
  for (const [name, kind, size] of trades) {
    if (kind === wanted) sums.set(name, (sums.get(name) ?? 0) + amount(size));
  }
  return Object.fromEntries(sums);
}

/** @param {Change[]} changes */
const effects = changes => table(changes, [
  ["Portfolio", change => change.id, "name"],
  ["VaR before", change => money(change.before.var), "number"],
  ["VaR after", change => el("strong", {}, money(change.after.var)), "number"],
  ["Change", change => signed(change.after.var - change.before.var), "number wide"],
  ["ES before", change => money(change.before.es), "number wide"],
  ["ES after", change => money(change.after.es), "number wide"],
  ["Limit", change => money(change.limit), "number wide"],
  ["", standing, "words"],
], isOver);

/** @param {Change} change */
function isOver({ overLimit, limits }) {
  return overLimit || (limits ?? []).some(limit => limit.state === "over");
}

/** @param {Change} change */
function standing(change) {
  const named = (/** @type {string} */ state) => (change.limits ?? []).filter(limit => limit.state === state).map(limitName).join(", ");
  if (isOver(change)) return el("strong", {}, named("over") ? `▲ Over its limit on ${named("over")}` : "▲ Over");
  if (named("warning")) return el("span", { class: "yellow" }, `◆ Near its limit on ${named("warning")}`);
  return change.limit === null && !change.limits ? "" : "✓ Within";
}

/** @param {boolean} findsAtOnce @param {Ask} ask @param {(trades: Typed[]) => void} tryOut @param {Booking} booking */
function hedgeCard(findsAtOnce, ask, tryOut, booking) {
  const limit = el("input", { size: 12, placeholder: "Its own" });
  const margin = el("select", {}, [0, 0.02, 0.05, 0.1, 0.2].map(value => el("option", { value, selected: value === 0.05 }, percent(value, 0))));
  const candidates = candidatesInput();
  const outcome = el("div", { class: "stack tight" }, empty("Finds the smallest trades that bring VaR to the limit."));

  /** @param {boolean} minimise */
  async function find(minimise) {
    const terms = { limit: readAmount(limit, "limit"), margin: Number(margin.value), with: readCandidates(candidates) };
    return hedgeResult(await ask("hedge", { ...terms, minimise, round: true }), tryOut, booking);
  }

  const findHedge = () => load(outcome, () => find(false));
  const findLowest = () => load(outcome, () => find(true));
  if (findsAtOnce) findHedge();
  const controls = form(findHedge,
    field("Limit", limit),
    field("Margin under it", margin),
    field("Hedge with", candidates),
    submitButton("Find the hedge"),
    el("button", { type: "button", onclick: findLowest }, "Lowest VaR"));
  return card("Hedge", controls, outcome);
}

/** @param {Hedge} hedge */
function hedgeVerdict(hedge) {
  const before = money(hedge.before.var);
  const after = money(hedge.after.var);
  const lowest = `The lowest VaR found is ${after}, down from ${before}.`;
  if (hedge.minimised) return banner(lowest);
  if (!hedge.reached) return alarm(`These candidates can't reach ${money(hedge.limit)}. ${lowest}`);
  if (hedge.trades.length === 0) return banner(`No hedge is needed: VaR is ${before}, within ${money(hedge.limit)}.`);
  return banner(`A gross notional of ${money(hedge.grossNotional)} brings VaR from ${before} to ${after}.`);
}

/** @param {Hedge} hedge @param {(trades: Typed[]) => void} tryOut @param {Booking} booking */
function hedgeResult(hedge, tryOut, booking) {
  const verdict = el("div", { role: "status" }, hedgeVerdict(hedge));
  const doubts = notes(doubtsOf(hedge));
  if (hedge.trades.length === 0) return [verdict, ...doubts];

  function copyToWhatIf() {
    tryOut(hedge.trades.map(trade => [trade.id, trade.kind, exact(trade.amount)]));
    scrollTo(0, 0);
  }

  const trades = table(hedge.trades, [
    ["Trade", trade => trade.id],
    ["As", trade => trade.kind === "factor" ? "Exposure" : "Quantity", "wide"],
    ["Amount", trade => number(trade.amount), "number"],
    ["Notional", trade => money(trade.notional), "number"],
  ]);
  const actions = el("div", { class: "row" },
    el("button", { onclick: copyToWhatIf }, "Try it as a what-if"),
    el("button", { onclick: () => exportTrades(hedge) }, "Export the trades"));
  const offer = hedge.trades.every(trade => trade.kind === "instrument")
    ? booking(hedge.trades.map(trade => [trade.id, trade.amount]))
    : muted("To book a hedge, name instruments to hedge with. An exposure to a factor is no trade.");
  return [
    verdict,
    el("div", { class: "pair" },
      el("div", { class: "stack tight" }, tall(trades), actions, offer),
      hedgeProfile(hedge)),
    effects(hedge.portfolios),
    ...doubts,
  ];
}

/** A name as a CSV field. The apostrophe keeps a spreadsheet from taking it for a formula. @param {string} name */
const quoted = name => `"${name.replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

/** Downloads the file that whatif --trades reads. @param {Hedge} hedge */
function exportTrades({ trades, portfolio }) {
  const lines = trades.map(trade => `${quoted(trade.id)},${trade.amount},${trade.kind},${trade.notional},${quoted(portfolio)}\n`);
  const href = URL.createObjectURL(new Blob(["id,amount,kind,notional,portfolio\n", ...lines], { type: "text/csv" }));
  el("a", { href, download: "hedge.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
