import { address, firmRuns, get, runPath } from "./api.js";
import { anchor, banner, choices, el, empty, field, figures, form, panel, submitButton, title, warnings } from "./dom.js";
import { level, money, percent, signed } from "./format.js";
import { dateInput } from "./inputs.js";
import { describe, reportLinks, start, watch } from "./jobs.js";
import { portfolioTree } from "./tree.js";

/** @typedef {(portfolio: Totals, view?: string, more?: object) => string} Link */

const mostBreaches = 5;
const mostRuns = 200;

/** @param {import("./api.js").Route} route */
export async function firmView(route) {
  const { book, query } = route;
  /** @type {[BookSummary, Run[], Models]} */
  const [summary, runs, models] = await Promise.all([get(`books/${book}`), firmRuns(book), get("models")]);
  const id = query.get("run") ?? runs[0]?.id;
  const shown = runs.find(run => run.id === id);
  const size = `${money(summary.portfolios.length)} portfolios, ${money(summary.instruments.length)} instruments`;
  const status = el("div", { class: "stack" });
  return [
    el("div", { class: "row apart" },
      title(book, summary.settings.description ?? size),
      runForm(route, summary, models, shown, status)),
    status,
    id ? watch(book, id, path => results(route, summary, runs, path))
      : panel(empty("This book has no run yet. Choose a date and a model, and press Run.")),
  ];
}

/**
 * It starts with the settings of the run on show, but with that run's date only if the address names it.
 * @param {import("./api.js").Route} route
 * @param {BookSummary} summary
 * @param {Models} models
 * @param {Run | undefined} shown
 * @param {Element} status
 */
function runForm({ book, query }, summary, models, shown, status) {
  const { settings } = summary;
  const latestDate = settings.asOf ?? summary.lastDate;
  const date = dateInput(summary, shown && query.has("run") ? shown.asOf : latestDate, true);

  const model = el("input", { list: "models", required: true, size: 16, spellcheck: "false", value: shown?.model ?? settings.model ?? "qr" });
  const modelNames = new Set([...models.families.map(family => family.name), ...models.study]);

  const chosen = shown?.confidence ?? settings.confidence ?? 0.99;
  const levels = [...new Set([0.95, 0.975, 0.99, chosen])];
  const confidence = el("select", {}, levels.map(value => el("option", { value, selected: value === chosen }, level(value))));

  const request = () => ({ asOf: date.value, model: model.value, confidence: Number(confidence.value) });
  return form(() => start(status, `books/${book}/runs`, request, run => address(book, "firm", { run })),
    field("Date", date),
    field("Model", model),
    field("Confidence", confidence),
    submitButton("Run"),
    el("datalist", { id: "models" }, choices([...modelNames])));
}

/** @param {string} book @param {Run[]} runs @param {string} id */
function runPicker(book, runs, id) {
  const options = runs.slice(0, mostRuns).map(run => el("option", { value: run.id, selected: run.id === id }, describe(run)));
  const picker = el("select", { class: "runs", onchange: () => location.assign(address(book, "firm", { run: picker.value })) }, options);
  return field("Run", picker);
}

/** @param {import("./api.js").Route} route @param {BookSummary} summary @param {Run[]} runs @param {string} path */
async function results({ book, query }, summary, runs, path) {
  /** @type {FirmRun} */
  const run = await get(path);
  const previous = previousRun(run, runs);
  const change = await changeSince(book, previous);
  /** @type {Link} */
  const link = (portfolio, view = "portfolio", more = {}) => address(book, view, { id: portfolio.id, run: run.id, ...more });

  const over = run.portfolios.filter(portfolio => portfolio.overLimit).sort((a, b) => (b.limitUse ?? Infinity) - (a.limitUse ?? Infinity));
  const roots = run.portfolios.filter(portfolio => portfolio.parent === null);
  const top = roots.length === 1 ? roots[0] : undefined;
  const since = previous?.asOf === run.asOf ? "the last run" : previous?.asOf;
  const errors = run.portfolios.filter(portfolio => portfolio.error).map(portfolio => `${portfolio.id}: ${portfolio.error}`);
  return [
    run.version < summary.version
      && banner(`This run is of version ${run.version}, and the book is now at version ${summary.version}. Press Run for the latest figures.`),
    over.length > 0 && breaches(over, link),
    figures([
      [`Value in ${run.baseCurrency}`, money(roots.reduce((sum, root) => sum + root.value, 0))],
      ["Value at Risk", money(top?.var), top?.overLimit],
      ["Expected Shortfall", money(top?.es)],
      [`VaR since ${since}`, signed(top && change(top))],
      ["Over the limit", `${money(over.length)} of ${money(run.portfolios.length)}`, over.length > 0],
    ]),
    run.coverage && run.coverage.largestProxied.length + run.coverage.largestLeftOut.length > 0 && coverage(run.coverage),
    el("section", { class: "card", "aria-label": "Portfolios" },
      portfolioTree(run.portfolios, change, link, query, runPicker(book, runs, run.id)),
      reportLinks(path)),
    warnings([...errors, ...run.warnings]),
  ];
}

/** @param {Coverage} of */
function coverage({ own, proxied, leftOut, largestProxied, largestLeftOut }) {
  const names = (/** @type {CoverageGap[]} */ gaps) => gaps.length > 0 ? ` (largest: ${gaps.slice(0, 3).map(gap => gap.name).join(", ")})` : "";
  return banner(`Of the gross value, ${percent(own, 1)} is on its own prices, ${percent(proxied, 1)} is proxied${names(largestProxied)} `
    + `and ${percent(leftOut, 1)} is left out${names(largestLeftOut)}.`);
}

/** The last completed run before this one whose VaR is measured the same way. @param {Run} run @param {Run[]} runs Newest first. */
function previousRun(run, runs) {
  const settings = /** @type {const} */ (["model", "confidence", "horizon", "mapping"]);
  const earlier = runs.slice(runs.findIndex(other => other.id === run.id) + 1);
  return earlier.find(other => other.state === "completed" && settings.every(name => other[name] === run[name]));
}

/** How far a portfolio's VaR has moved since a run, or null if either has none. @param {string} book @param {Run | undefined} previous */
async function changeSince(book, previous) {
  /** @type {Totals[]} */
  const portfolios = previous ? (await get(runPath(book, previous.id))).portfolios : [];
  const earlier = new Map(portfolios.map(portfolio => [portfolio.id, portfolio.var]));
  return (/** @type {Totals} */ portfolio) => {
    const before = earlier.get(portfolio.id);
    return portfolio.var === null || before == null ? null : portfolio.var - before;
  };
}

/** @param {Totals[]} over The worst first. @param {Link} link */
function breaches(over, link) {
  const unlisted = over.length - mostBreaches;
  return el("div", { class: "stack tight" },
    over.slice(0, mostBreaches).map(portfolio => breach(portfolio, link)),
    unlisted > 0 && el("p", { class: "alert" }, `${money(unlisted)} more are over their limits. Sort by limit use to see them all.`));
}

/** @param {Totals} portfolio @param {Link} link */
function breach(portfolio, link) {
  const excess = money(Number(portfolio.var) - Number(portfolio.limit));
  const use = `${percent(portfolio.limitUse, 0)} of ${money(portfolio.limit)}`;
  return el("div", { class: "banner alert row middle apart" },
    el("p", {}, "▲ ", el("strong", {}, portfolio.id), ` is over its limit by ${excess}: ${use}`),
    el("p", {}, anchor("What drives it", link(portfolio)), " · ", anchor("Find the hedge", link(portfolio, "trade", { hedge: "limit" }))));
}
