// The pages of the funds' rules and of FRTB.
import { address, get } from "./api.js";
import { alarm, card, el, empty, field, form, muted, panel, submitButton, table, tall, title, warnings } from "./dom.js";
import { money, percent } from "./format.js";
import { reportLinks, start, watch } from "./jobs.js";

const mostRows = 300;

/**
 * A page that starts a run of some kind, and shows the latest.
 * @param {import("./api.js").Route} route
 * @param {string} kind
 * @param {{heading: HTMLElement, controls: HTMLElement, request: () => object}} page
 * @param {Parameters<typeof watch>[2]} results
 */
export async function runPage({ book, query }, kind, { heading, controls, request }, results) {
  /** @type {Run[]} */
  const runs = await get(`books/${book}/runs`);
  const job = query.get("job") ?? runs.find(run => run.kind === kind && run.state === "completed")?.id;
  const status = el("div", { class: "stack" });
  const begin = () => start(status, `books/${book}/${kind}`, request, id => address(book, kind, { job: id }));
  return [
    el("div", { class: "row apart" }, heading, form(begin, controls, submitButton("Work it out"))),
    status,
    job ? watch(book, job, results) : panel(empty("It has not been worked out yet.")),
  ];
}

/** @param {import("./api.js").Route} route */
export function fundView(route) {
  const rule = el("select", {}, el("option", { value: "ucits" }, "UCITS"), el("option", { value: "18f-4" }, "SEC Rule 18f-4"));
  const heading = title("Funds", "99% VaR over 20 days may be 20% of the net asset value, or twice that of the fund's benchmark.");
  return runPage(route, "fund", { heading, controls: field("Rule", rule), request: () => ({ rule: rule.value }) }, fundResults);
}

/** @param {string} path */
async function fundResults(path) {
  /** @type {{rule: string, asOf: string, portfolios: FundTest[], warnings: string[]}} */
  const funds = await get(`${path}/result`);
  return [
    ...funds.portfolios.filter(fund => !fund.compliant).slice(0, 5).map(fund => alarm(`${fund.id} is over its limit by ${money(-fund.headroom)}.`)),
    card(`Under ${funds.rule}, as of ${funds.asOf}`,
      tall(table(funds.portfolios.slice(0, mostRows), [
        ["Fund", fund => fund.id, "name"],
        ["VaR", fund => money(fund.var), "number wide"],
        ["Of NAV", fund => percent(fund.shareOfNav), "number"],
        ["Times its benchmark's", fund => fund.ratio?.toFixed(2), "number wide"],
        ["Headroom", fund => money(fund.headroom), "number wide"],
        ["Leverage", fund => percent(fund.leverage, 0), "number wide"],
        ["Breaches", fund => el("span", { title: fund.breachDates?.join(", ") }, fund.breaches), "number"],
        ["Test", fund => (fund.compliant ? "✓ Passes" : "▲ Fails")],
      ])),
      muted("Breaches are the days of the last 250 that lost more than one-day VaR. Leverage is the sum of the derivatives' notionals."),
      reportLinks(path, "portfolios")),
    warnings(funds.warnings),
  ];
}

/** @param {import("./api.js").Route} route */
export function frtbView(route) {
  const internal = el("input", { type: "checkbox" });
  const heading = title("FRTB", "Capital under the standardised approach of the Fundamental Review of the Trading Book.");
  const controls = el("label", { class: "check" }, internal, "And the internal-models side");
  return runPage(route, "frtb", { heading, controls, request: () => ({ internalModels: internal.checked }) }, frtbResults);
}

/** @param {string} path */
async function frtbResults(path) {
  /** @type {Frtb} */
  const frtb = await get(`${path}/result`);
  const [top] = frtb.portfolios;
  const zones = new Map(frtb.attribution.map(test => [test.id, test.zone]));
  return [
    card(`As of ${frtb.asOf}`,
      tall(table(frtb.portfolios.slice(0, mostRows), [
        ["Portfolio", row => row.id, "name"],
        ["Sensitivities", row => money(row.sensitivitiesCharge), "number wide"],
        ["Default", row => money(row.defaultCharge), "number wide"],
        ["Residual", row => money(row.residualCharge), "number wide"],
        ["Capital", row => money(row.total), "number"],
      ])),
      muted("It leaves out securitisations' default risk, non-modellable factors, the default model and the multiplier, and is no regulatory filing."),
      reportLinks(path, "portfolios")),
    el("div", { class: "pair" },
      card(`${top.id}, by class`, tall(table(top.classes, [
        ["Class", row => row.class],
        ["Measure", row => (["default", "residual"].includes(row.class) ? "" : row.measure)],
        ["Charge", row => money(row.charge), "number"],
      ]))),
      card(`${top.id}, by position`, tall(table(top.positions.slice(0, mostRows), [
        ["Instrument", row => row.instrument, "name"],
        ["Capital", row => money(row.capital), "number"],
      ])))),
    frtb.desks.length > 0 && card("Internal models", tall(table(frtb.desks.slice(0, mostRows), [
      ["Desk", desk => desk.id, "name"],
      ["Stressed ES", desk => money(desk.stressedEs), "number wide"],
      ["Charge", desk => money(desk.charge), "number"],
      ["Breaches at 99%", desk => desk.breaches99, "number wide"],
      ["At 97.5%", desk => desk.breaches975, "number wide"],
      ["P&L attribution", desk => zones.get(desk.id)],
    ]))),
    warnings(frtb.warnings),
  ];
}
