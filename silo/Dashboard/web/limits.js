// A book's limits as its latest run found them, the form that sets one, and the record of breaches.
import { firmRuns, get, may, post, refresh, runPath, usualRun } from "./api.js";
import { alarm, anchor, card, choices, csvLink, el, empty, field, fill, form, load, muted, submitButton, table, tall, title } from "./dom.js";
import { exact, moment, money, percent } from "./format.js";
import { readAmount } from "./inputs.js";
import { describe } from "./jobs.js";
import { limitGauge } from "./tree.js";

const mostRows = 300;
const episodes = ["Lehman", "Euro crisis", "Swiss franc", "Brexit", "March 2020", "2022 rate rise"];
const factorTypes = ["equity", "fx", "rates", "credit", "commodity", "volatility"];

/** @param {{measure: string, subject: string | null}} limit */
export const limitName = ({ measure, subject }) =>
  ({ var: "VaR", es: "ES", "active-var": "active VaR", "tracking-error": "tracking error", stress: `stress (${subject})` })[measure] ?? `${subject} exposure`;

/** Those of its limits that are not on VaR. @param {Totals} portfolio @param {string} limitsPage */
export const otherBreaches = (portfolio, limitsPage) => (portfolio.limits ?? [])
  .filter(limit => limit.measure !== "var" && limit.state === "over")
  .map(limit => alarm(el("strong", {}, portfolio.id), ` is at ${percent(limit.use, 0)} of its limit on ${limitName(limit)}. `, anchor("Limits", limitsPage)));

/** @param {import("./api.js").Route} route */
export async function limitsView(route) {
  const { book } = route;
  /** @type {[BookSummary, Run[], {breaches: Breach[]}]} */
  const [summary, runs, { breaches }] = await Promise.all([get(`books/${book}`), firmRuns(book), get(`books/${book}/breaches`)]);
  const run = usualRun(runs.filter(one => one.state === "completed"));
  return [
    title("Limits and breaches", "A breach opens, ages and closes with the official runs."),
    card("Breaches", breaches.length > 0 ? breachList(route, breaches) : empty("No official run has found a limit exceeded.")),
    may(route, "limits") && card("Set a limit", limitForm(book, summary)),
    card("Use of the limits", run ? await useTable(book, run, summary) : empty("This book has no run yet.")),
  ];
}

/** @param {import("./api.js").Route} route @param {Breach[]} breaches */
function breachList(route, breaches) {
  const status = el("div", { class: "stack tight" });

  /** @param {Breach} breach */
  function ask(breach) {
    const comment = el("input", { size: 36, required: true, maxlength: 2000 });
    const send = () => post(`books/${route.book}/breaches/${breach.id}/acknowledge`, { comment: comment.value }).then(refresh);
    fill(status, form(() => load(status, send), field(`What is being done about ${breach.portfolio}`, comment), submitButton("Save")));
    comment.focus();
  }

  /** @param {Breach} breach */
  const steps = breach => [
    breach.acknowledged && el("p", {}, `${breach.acknowledged.by}, ${moment(breach.acknowledged.at)}: ${breach.acknowledged.comment}`),
    breach.closed && muted(`Closed by ${breach.closed.by}, ${moment(breach.closed.at)}. ${breach.closed.comment}`),
    breach.state === "open" && may(route, "limits") && el("button", { onclick: () => ask(breach) }, "Acknowledge"),
  ];
  return [
    tall(table(breaches.slice(0, mostRows), [
      ["Portfolio", breach => breach.portfolio, "name"],
      ["Limit on", limitName, "wide"],
      ["Since", breach => breach.since, "wide"],
      ["Days", breach => breach.days, "number"],
      ["Figure", breach => money(breach.value), "number wide"],
      ["Limit", breach => money(breach.limit), "number wide"],
      ["State", breach => breach.state],
      ["Record", steps, "words"],
    ], breach => breach.state !== "closed")),
    status,
    muted(csvLink(`books/${route.book}/breaches?format=csv`)),
  ];
}

/** @param {Totals} portfolio @returns {LimitCheck[]} */
function limitsOf({ limits, limit, var: value, limitUse: use, overLimit }) {
  const state = overLimit ? "over" : "within";
  return limits ?? (limit === null ? [] : [{ measure: "var", subject: null, value, limit, use, warning: null, raisedUntil: null, state }]);
}

/** @param {string} book @param {Run} run @param {BookSummary} summary */
async function useTable(book, run, summary) {
  /** @type {FirmRun} */
  const { portfolios } = await get(runPath(book, run.id));
  const rows = portfolios.flatMap(portfolio => limitsOf(portfolio).map(limit => ({ id: portfolio.id, ...limit })));
  const mostUsed = rows.toSorted((a, b) => (b.use ?? 0) - (a.use ?? 0)).slice(0, mostRows);
  const newer = run.version < summary.version && ` Changes after version ${run.version} show in the next run.`;
  return [
    rows.length === 0 ? empty("No portfolio has a limit.") : tall(table(mostUsed, [
      ["Portfolio", row => row.id, "name"],
      ["Limit on", limitName, "words"],
      ["Figure", row => row.value === null ? "none" : money(row.value), "number wide"],
      ["Limit", row => money(row.limit), "number"],
      ["Raised until", row => row.raisedUntil, "wide"],
      ["Use", row => limitGauge(row.use, row.state === "over", row.warning), "number"],
    ], row => row.state === "over")),
    muted(`${describe(run)}.`, newer),
  ];
}

/** It shows the limit that is chosen, as it stands. @param {string} book @param {BookSummary} summary */
function limitForm(book, summary) {
  const kinds = [
    ...["var", "es", "active-var", "tracking-error"].map(measure => ({ measure, subject: null })),
    ...[...summary.settings.scenarios.map(scenario => scenario.name), ...episodes].map(subject => ({ measure: "stress", subject })),
    ...factorTypes.map(subject => ({ measure: "exposure", subject })),
  ];
  const portfolio = el("select", { class: "models", onchange: show }, choices(summary.portfolios.map(one => one.id)));
  const kind = el("select", { onchange: show }, choices(kinds.map(limitName)));
  const size = el("input", { size: 10, placeholder: "None" });
  const warning = el("input", { type: "number", min: 1, max: 100, step: "any", placeholder: "Never" });
  const raise = el("input", { size: 10, placeholder: "No raise" });
  const until = el("input", { type: "date" });
  const status = el("div", { class: "stack tight" });

  function show() {
    const known = summary.settings.limits.find(limit => limit.portfolio === portfolio.value && limitName(limit) === kind.value);
    const amount = known?.amount ?? (kind.value === "VaR" ? summary.portfolios[portfolio.selectedIndex].limit : null);
    size.value = amount === null ? "" : exact(amount);
    warning.value = known?.warning ? String(Number((100 * known.warning).toFixed(6))) : "";
    raise.value = known?.raise ? exact(known.raise.amount) : "";
    until.value = known?.raise?.until ?? "";
  }

  async function save() {
    const amount = readAmount(size, "limit");
    const higher = readAmount(raise, "raise");
    if (higher !== null && !until.value) throw new Error("A raise needs its last day.");
    const named = { portfolio: portfolio.value, ...kinds[kind.selectedIndex] };
    const raised = higher === null ? null : { amount: higher, until: until.value };
    const terms = { amount, warning: warning.value ? Number(warning.value) / 100 : null, raise: raised };
    const removal = named.measure === "var" ? { limits: { [named.portfolio]: null } } : { riskLimits: [named] };
    /** @type {Version} */
    const version = await post(`books/${book}/changes`, amount === null ? removal : { riskLimits: [{ ...named, ...terms }] });
    Object.assign(summary, await get(`books/${book}`));
    return el("p", { role: "status" }, `Version ${version.version}: ${version.change}. It counts from the next run.`);
  }

  show();
  return [
    form(() => load(status, save),
      field("Portfolio", portfolio), field("Limit on", kind), field("Amount", size), field("Warn at, in %", warning),
      field("Raise to", raise), field("Until", until), submitButton("Set the limit")),
    status,
  ];
}
