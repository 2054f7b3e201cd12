import { get, remember, runStatus } from "./api.js";
import { backtestChart } from "./charts.js";
import { alarm, banner, card, doubtsOf, el, empty, field, fill, form, muted, panel, submitButton, table, warnings } from "./dom.js";
import { money, number, percent } from "./format.js";
import { dateInput } from "./inputs.js";
import { reportLinks, start, watch } from "./jobs.js";
import { subject } from "./subject.js";

const introduction = "A backtest forecasts each past day from the days before it, with today's positions, and counts how often the loss was beyond VaR.";

const glossary = "A breach is a day whose loss was beyond VaR. Their number is judged by Kupiec's test, and their timing by BCP "
  + "(Berkowitz, Christoffersen and Pelletier), which looks for breaches that bunch within ten days. Pinball loss scores how near VaR came to "
  + "the true quantile each day: lower is better.";

/** @type {Record<string, string>} */
const zones = { green: "● Green", yellow: "◆ Yellow", red: "▲ Red" };

/** @param {import("./api.js").Route} route */
export async function backtestView(route) {
  const { summary, link, heading, settings } = await subject(route);
  const { book, query } = route;
  const job = query.get("job");
  const asked = job ? (await runStatus(book, job)).request : null;
  const offered = asked ? [asked.model, ...asked.models] : [settings.model ?? "qr", "normal", "hs:vol=ewma", "auto"];

  const from = dateInput(summary, asked?.from);
  const to = dateInput(summary, asked?.to);
  const models = el("input", { size: 36, required: true, spellcheck: "false", value: [...new Set(offered)].join(" ") });
  /** @type {Models} */
  const known = await get("models");
  const names = new Set([...known.families.map(family => family.name), ...known.study]);
  const options = [...names].map(value => el("option", { value }, value));
  const list = el("select", { class: "models", onchange: addModel }, el("option", { value: "" }, "Choose…"), options);
  function addModel() {
    models.value = [...new Set([...models.value.split(/\s+/), list.value])].join(" ").trim();
    list.value = "";
  }

  const study = el("input", { type: "checkbox" });
  const status = el("div", { class: "stack" });
  const request = () => ({
    ...settings,
    model: null,
    models: models.value.trim().split(/\s+/).concat(study.checked ? ["study"] : []),
    horizon: 1,
    daily: true,
    from: from.value || null,
    to: to.value || null,
  });
  const controls = form(() => start(status, `books/${book}/backtests`, request, id => link("backtest", { job: id })),
    field("From (blank for earliest)", from),
    field("To", to),
    field("Models, separated by spaces", models),
    field("Add one", list),
    el("label", { class: "check" }, study, "And the study set"),
    submitButton("Backtest"));

  return [
    heading,
    panel(controls, status),
    job ? watch(book, job, path => results(path, query.get("model"))) : panel(empty(introduction)),
  ];
}

/** @param {string} path @param {string | null} chosen The model to show in detail. */
async function results(path, chosen) {
  /** @type {Backtest} */
  const backtest = await get(`${path}/result`);
  const failures = backtest.failures.map(({ model, error }) => `${model}: ${error}`);
  const notes = warnings([...failures, ...doubtsOf(backtest)]);
  if (backtest.results.length === 0) return [notes];

  const detail = el("div", { class: "stack" });
  const buttons = new Map(backtest.results.map(result => [result, modelButton(result)]));

  /** @param {ModelTest} result */
  function modelButton(result) {
    const onclick = () => {
      remember({ model: result.model });
      choose(result);
    };
    return el("button", { class: "plain link", onclick }, result.model);
  }

  /** @param {ModelTest} result */
  function choose(result) {
    buttons.forEach((button, other) => button.setAttribute("aria-current", String(other === result)));
    fill(detail, details(result));
  }

  choose(backtest.results.find(result => result.model === chosen) ?? backtest.results[0]);
  const { model: best, reason } = backtest.selections[0];
  const advice = best ? banner(el("strong", {}, `Choose ${best}. `), reason) : alarm(reason);
  const ranking = table(backtest.results, [
    ["#", result => result.rank, "number"],
    ["Model", result => buttons.get(result)],
    [`Breaches, of ${money(backtest.results[0].expectedBreaches)} expected`, result => result.breaches, "number wide"],
    ["Their number", result => verdict(result.kupiec.passed, "About right", miscount(result))],
    ["Their timing", result => verdict(result.bcpPassed, "Scattered", "Clustered")],
    ["ES", ({ shortfall }) => shortfall ? verdict(shortfall.acerbiSzekely.passedNormal, "Large enough", "Too low") : "None", "wide"],
    ["Pinball loss", result => number(result.losses.pinball), "number wide"],
  ]);
  return [card("The ranking", advice, ranking, muted(glossary), reportLinks(path, "results")), detail, notes];
}

/** @param {ModelTest} result */
const details = result => [
  result.daily && card(`P&L against the VaR of ${result.model}`, backtestChart(result.daily)),
  el("div", { class: "pair" },
    card("Each test, at 5%", testTable(result), muted("p is the chance that a right model would do this badly. Below 5%, the test fails.")),
    card("The traffic light, year by year", el("ul", { class: "years" }, result.years.map(yearTile)))),
];

/** @param {ModelTest} result */
function testTable(result) {
  const bcp = { pValue: Math.min(...result.bcpPValues), passed: result.bcpPassed };
  /** @type {[name: string, test: Test | null | undefined, good: string, bad: string][]} */
  const tests = [
    ["Kupiec", result.kupiec, "About right", miscount(result)],
    ["Binomial", result.binomial, "About right", miscount(result)],
    ["Independence", result.independence, "No breach invites the next", "One breach invites the next"],
    ["Conditional coverage", result.conditionalCoverage, "Number and timing fit", "Number or timing is off"],
    ["BCP, worst lag", bcp, "No clusters within ten days", "Clusters within ten days"],
    ["First failure", result.timeUntilFirstFailure, "Came in due time", "Came too soon or too late"],
    ["Between failures", result.timeBetweenFailures, "The gaps fit", "The gaps don't fit"],
    ["Duration", result.duration, "The gaps have no memory", "The gaps have a memory"],
    ["Dynamic quantile", result.dynamicQuantile, "Breaches can't be foreseen", "Breaches can be foreseen"],
    ["McNeil-Frey", result.shortfall?.mcNeilFrey, "Losses match ES", "Losses exceed ES"],
  ];
  return table(tests, [
    ["Test", ([name]) => name],
    ["p", ([, test]) => test && pValue(test), "number"],
    ["Verdict", ([, test, good, bad]) => verdict(test?.passed, good, bad), "words"],
  ]);
}

/** @param {Test} test */
const pValue = test => test.pValue < 0.0005 ? "<0.1%" : percent(test.pValue);

/** @param {Year} year */
const yearTile = ({ year, breaches, observations, trafficLight: { zone } }) => el("li", {},
  el("strong", {}, year),
  el("span", { class: zone }, zones[zone]),
  el("span", { class: "muted" }, `${breaches} in ${money(observations)}`));

/** @param {boolean | undefined} passed @param {string} good @param {string} bad */
function verdict(passed, good, bad) {
  if (passed === undefined) return el("span", { class: "muted" }, "Too few breaches to tell");
  return passed ? el("span", { class: "green" }, `✓ ${good}`) : el("span", { class: "red" }, `✕ ${bad}`);
}

/** Which way the number of breaches is off. @param {ModelTest} result */
const miscount = result => result.breaches > result.expectedBreaches ? "Too many" : "Too few";
