// What the views of one portfolio share: the run whose settings they use, and the heading with their tabs.
import { address, firmRuns, get, post, runStatus, usualRun } from "./api.js";
import { anchor, el, muted, navLink } from "./dom.js";
import { authorship, describe } from "./jobs.js";

/** @typedef {(calculation: string, request?: object) => Promise<any>} Ask Calculates for the portfolio, with the run's settings. */

const tabs = { portfolio: "Risk", trade: "What-if and hedge", history: "History", backtest: "Backtest", replay: "Replay" };

/** The calculations in which time can pass. */
const withDecay = ["decomposition", "whatif", "hedge"];

/** What makes another calculation use the same version and settings as a run. @param {Run | undefined} run */
function settingsOf(run) {
  const { version, asOf, model, confidence, horizon, mapping, revaluation } = run?.request ?? {};
  return { version, asOf, model, confidence, horizon, mapping, revaluation };
}

/** @param {BookSummary} summary @param {string | null} id */
const findPortfolio = (summary, id) => summary.portfolios.find(portfolio => portfolio.id.toLowerCase() === id?.toLowerCase());

/** The names from the top of the tree down to a portfolio. @param {BookSummary} summary @param {string | null} id @returns {string[]} */
function lineage(summary, id) {
  const portfolio = findPortfolio(summary, id);
  return portfolio ? [...lineage(summary, portfolio.parent), portfolio.id] : [];
}

/** @param {import("./api.js").Route} route */
export async function subject({ book, view, query }) {
  const runId = query.get("run") ?? usualRun((await firmRuns(book)).filter(run => run.state === "completed"))?.id;
  const run = runId ? await runStatus(book, runId) : undefined;
  /** @type {BookSummary} */
  const summary = await get(run ? `books/${book}?version=${run.version}` : `books/${book}`);
  const portfolio = query.has("id") ? findPortfolio(summary, query.get("id")) : summary.portfolios[0];
  if (!portfolio) throw new Error(`The book has no portfolio "${query.get("id")}". Choose one from the firm's page.`);

  const settings = { ...settingsOf(run), portfolio: portfolio.id };
  /** @type {Ask} */
  const ask = (calculation, request) => {
    const timeDecay = withDecay.includes(calculation) && run?.request?.timeDecay === true;
    return post(`books/${book}/${calculation}`, { ...settings, timeDecay, ...request });
  };
  /** @param {string} to A view. */
  const link = (to, more = {}) => address(book, to, { id: portfolio.id, run: run?.id, ...more });

  const trail = [
    anchor(book, address(book, "firm", { run: run?.id })),
    ...lineage(summary, portfolio.parent).map(id => anchor(id, link(view, { id }))),
  ];
  const facts = [run && describe(run), run && authorship(run), summary.settings.description].filter(Boolean);
  const heading = el("div", { class: "row apart" },
    el("div", {},
      muted(trail.flatMap(step => [step, " › "])),
      el("h1", {}, portfolio.id),
      muted(facts.join(" · "))),
    el("nav", { "aria-label": "Portfolio" }, Object.entries(tabs).map(([to, text]) => navLink(text, link(to), to === view))));
  return { run, summary, portfolio, settings, heading, ask, link };
}
