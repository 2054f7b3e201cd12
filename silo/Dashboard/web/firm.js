import { address, firmRuns, get, may, usualRun } from "./api.js";
import { alarm, anchor, banner, doubtsOf, el, empty, field, figures, fill, form, muted, panel, submitButton, title, warnings, withdrawOnEdit } from "./dom.js";
import { level, money, percent, signed } from "./format.js";
import { dateInput, modelPicker } from "./inputs.js";
import { authorship, describe, reportLinks, start, watch } from "./jobs.js";
import { otherBreaches } from "./limits.js";
import { portfolioTree } from "./tree.js";

/** @typedef {(portfolio: Totals, view?: string, more?: object) => string} Link */

const mostBreaches = 5;
const mostRuns = 200;

/** @param {import("./api.js").Route} route */
export async function firmView(route) {
  const { book, query } = route;
  /** @type {[BookSummary, Run[], Models, Official]} */
  const [summary, runs, models, official] = await Promise.all([get(`books/${book}`), firmRuns(book), get("models"), get(`books/${book}/official`)]);
  const id = query.get("run") ?? usualRun(runs)?.id;
  const shown = runs.find(run => run.id === id);
  const size = `${money(summary.portfolios.length)} portfolios, ${money(summary.instruments.length)} instruments`;
  const status = el("div", { class: "stack" });
  return [
    official.alert && el("div", { role: "alert" }, alarm(official.alert.message, " The figures below are not for that run.")),
    el("div", { class: "row apart" },
      title(book, summary.settings.description ?? size),
      runForm(route, summary, models, shown, status)),
    status,
    id
      ? watch(book, id, path => results(route, summary, runs, path))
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
function runForm(route, summary, models, shown, status) {
  const { book, query } = route;
  const { settings } = summary;
  const date = dateInput(summary, shown && query.has("run") ? shown.asOf : settings.asOf ?? summary.lastDate, true);
  const model = modelPicker(models, shown?.model ?? settings.model ?? "qr");

  const chosen = shown?.confidence ?? settings.confidence ?? 0.99;
  const levels = [...new Set([0.95, 0.975, 0.99, chosen])];
  const confidence = el("select", {}, levels.map(value => el("option", { value, selected: value === chosen }, level(value))));

  /** @param {() => object} request */
  const run = request => start(status, `books/${book}/runs`, request, id => address(book, "firm", { run: id }));

  async function makeOfficial() {
    /** @type {Official} */
    const official = await get(`books/${book}/official`);
    if (!official.runs.some(known => known.asOf === date.value)) return run(() => ({ asOf: date.value, official: true }));
    const reason = el("input", { size: 36, required: true, maxlength: 1000 });
    withdrawOnEdit(status);
    fill(status, panel(
      muted(`${date.value} has its official run. A restatement, on the book's own model and confidence, takes its place. Both are kept.`),
      form(() => run(() => ({ asOf: date.value, official: true, restate: reason.value })), field("Reason", reason), submitButton("Restate"))));
    return reason.focus();
  }

  return form(() => run(() => ({ asOf: date.value, model: model.value(), confidence: Number(confidence.value) })),
    field("Date", date),
    model.fields,
    field("Confidence", confidence),
    submitButton("Run"),
    may(route, "writer") && el("button", { type: "button", title: "On the book's own model and confidence", onclick: makeOfficial }, "Make official"));
}

/** @param {string} book @param {Run[]} runs @param {string} id */
function runPicker(book, runs, id) {
  const options = runs.slice(0, mostRuns).map(run => el("option", { value: run.id, selected: run.id === id }, describe(run)));
  const picker = el("select", { class: "runs", onchange: () => location.assign(address(book, "firm", { run: picker.value })) }, options);
  return field("Run", picker);
}

/** @param {import("./api.js").Route} route @param {BookSummary} summary @param {Run[]} runs @param {string} path */
async function results({ book, query }, summary, runs, path) {
  /** @type {[FirmRun, Official]} */
  const [run, official] = await Promise.all([get(path), get(`books/${book}/official`)]);
  const change = (/** @type {Totals} */ portfolio) => portfolio.var === null || portfolio.previousVar === null ? null : portfolio.var - portfolio.previousVar;
  /** @type {Link} */
  const link = (portfolio, view = "portfolio", more = {}) => address(book, view, { id: portfolio.id, run: run.id, ...more });

  const over = run.portfolios.filter(portfolio => portfolio.overLimit).sort((a, b) => (b.limitUse ?? Infinity) - (a.limitUse ?? Infinity));
  const others = run.portfolios.flatMap(portfolio => otherBreaches(portfolio, address(book, "limits")));
  const overAny = run.portfolios.filter(portfolio => portfolio.overLimit || portfolio.limits?.some(limit => limit.state === "over"));
  const incomplete = run.portfolios.filter(portfolio => portfolio.unmeasured);
  const roots = run.portfolios.filter(portfolio => portfolio.parent === null);
  const top = roots.length === 1 ? roots[0] : undefined;
  const errors = run.portfolios.filter(portfolio => portfolio.error).map(portfolio => `${portfolio.id}: ${portfolio.error}`);
  return [
    standing(book, run, official),
    run.version < summary.version
      && banner(`This run is of version ${run.version}, and the book is now at version ${summary.version}. Press Run for the latest figures.`),
    incomplete.length > 0
      && alarm(`The figures of ${money(incomplete.length)} portfolios leave out ${incomplete[0].unmeasured?.join(", ")}. The warnings say why.`),
    over.length > 0 && breaches(over, link),
    ...others.slice(0, mostBreaches),
    figures([
      [`Value in ${run.baseCurrency}`, money(roots.reduce((sum, root) => sum + root.value, 0))],
      ["Value at Risk", money(top?.var), top?.overLimit],
      ["Expected Shortfall", money(top?.es)],
      [`VaR since ${run.previousAsOf}`, signed(top && change(top))],
      ["Over a limit", `${money(overAny.length)} of ${money(run.portfolios.length)}`, overAny.length > 0],
    ]),
    run.coverage && run.coverage.largestProxied.length + run.coverage.largestLeftOut.length > 0 && incomplete.length === 0 && coverage(run.coverage),
    ...run.notices.map(notice => banner(notice)),
    el("section", { class: "card", "aria-label": "Portfolios" },
      portfolioTree(run.portfolios, change, link, query, runPicker(book, runs, run.id)),
      reportLinks(path, "portfolios")),
    warnings([...errors, ...doubtsOf(run)]),
  ];
}

/** Whether a run is the figure of record, and who made it. @param {string} book @param {Run} run @param {Official} official */
function standing(book, run, official) {
  const entry = official.runs.find(known => known.run === run.id);
  const back = official.runs.length > 0 && anchor("Show the official run", address(book, "firm"));
  if (!run.official) return banner(el("strong", {}, `A trial for ${run.asOf}. `), `${authorship(run)}. `, back);
  if (entry?.superseded) return banner(el("strong", {}, `This run for ${run.asOf} has been restated. `), `${authorship(run)}. `, back);
  return muted(el("strong", {}, `The official run for ${run.asOf}. `), `${authorship(run)}.`, entry?.restatement && ` Restated: ${entry.restatement}`);
}

/** @param {Coverage} of */
function coverage({ own, proxied, leftOut, largestProxied, largestLeftOut }) {
  const names = (/** @type {CoverageGap[]} */ gaps) => gaps.length > 0 ? ` (largest: ${gaps.slice(0, 3).map(gap => gap.name).join(", ")})` : "";
  return banner(`Of the gross value, ${percent(own, 1)} is on its own prices, ${percent(proxied, 1)} is proxied${names(largestProxied)} `
    + `and ${percent(leftOut, 1)} is left out${names(largestLeftOut)}.`);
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
