import { address, get, remember, runPath } from "./api.js";
import { bars, distribution, heatMap, ladder } from "./charts.js";
import { alarm, anchor, card, doubtsOf, el, empty, figures, fill, later, load, muted, notes, panel, table, tall, warnings } from "./dom.js";
import { money, number, percent } from "./format.js";
import { greekCards } from "./greeks.js";
import { otherBreaches } from "./limits.js";
import { subject } from "./subject.js";

/** @typedef {import("./subject.js").Ask} Ask */

// An instrument's optional terms are tags too, and make no groups worth a button.
const terms = /^(calls?|margin|fixing|discount|baseIndex|spreadBeta|settlement|issue|start|firstCoupon|.*(Date|dayCount|Frequency|Series|Price))$/i;

const mostBars = 12;
const mostCorrelated = 12;
const mostDays = 10;
const mostIssuers = 5;
const mostRows = 300;

/** @param {import("./api.js").Route} route */
export async function portfolioView(route) {
  const { run, summary, portfolio, heading, ask, link } = await subject(route);
  const attribution = route.query.get("attribution") === "exact" ? "exact" : "smooth";
  /** @type {Ask} */
  const decompose = (calculation, request) => ask(calculation, { ...request, attribution });
  const decomposition = await decompose("decomposition");
  /** @type {Risk} */
  const parts = decomposition.portfolios[0];

  // A stored run's totals are those of record, even where a later release would compute others.
  /** @type {Risk} */
  const stored = run ? await get(`${runPath(route.book, run.id)}/portfolio?id=${encodeURIComponent(portfolio.id)}`) : parts;
  const risk = { ...stored, factors: parts.factors, positions: parts.positions };
  const valueAtRisk = risk.var;
  if (valueAtRisk === null) return [heading, el("div", { role: "alert" }, alarm(risk.error))];

  const totals = figures([
    [`Value in ${decomposition.baseCurrency}`, money(risk.value)],
    ["Value at Risk", money(valueAtRisk), risk.overLimit],
    ["Expected Shortfall", money(risk.es)],
    [`Use of the limit of ${money(risk.limit)}`, percent(risk.limitUse, 0), risk.overLimit],
    ["VaR of net asset value", percent(risk.shareOfNav ?? null)],
    [`Active VaR against ${risk.active?.benchmark}`, money(risk.active?.var)],
    ["Tracking error", percent(risk.active?.trackingError ?? null)],
    ["Diversification saves", risk.positions.length > 1 ? money(risk.diversification) : ""],
  ]);
  if (risk.factors.length === 0) return [heading, totals, panel(empty("Nothing in this portfolio carries market risk."))];

  const excess = valueAtRisk - Number(risk.limit);
  const options = risk.positions.filter(position => position.greeks && position.quantity !== 0);
  const grouping = route.query.get("by") ?? "factor-type";
  return [
    heading,
    risk.overLimit && alarm(`Over its limit by ${money(excess)}. `, anchor("Find the hedge", link("trade", { hedge: "limit" }))),
    ...otherBreaches(risk, address(route.book, "limits")),
    risk.unmeasured && alarm(`These figures leave out ${risk.unmeasured.join(", ")}. The warnings say why.`),
    totals,
    card("What drives the VaR",
      contributions(summary.groupings.filter(by => !terms.test(by)), grouping, valueAtRisk, decompose, id => link("portfolio", { id })),
      attribution === "smooth"
        ? muted("Drivers are averaged over the days next to the quantile. ", anchor("Show the exact ones", link("portfolio", { attribution: "exact" })))
        : muted("Exact drivers rest on very few days, and may jump overnight. ", anchor("Show the smooth ones", link("portfolio")))),
    el("div", { class: "pair" },
      card("Daily P&L of today's positions", later(() => dailyPnl(risk, decomposition.horizon, ask))),
      card("Correlations of the largest factors", later(() => correlations(risk.factors, ask))),
      card("PV01 ladder", rateLadder(risk)),
      risk.spreadPv01 !== null && card("Spread ladder", spreadLadder(risk)),
      card("Exposures", exposures(risk.factors)),
      options.length > 0 && greekCards(largest(options, mostRows), ask),
      card("Stress", later(() => stress(ask)))),
    card(`Positions (${money(risk.positions.length)})`, positionList(risk.positions, valueAtRisk)),
    warnings(doubtsOf(decomposition)),
  ];
}

/**
 * The rows that add or take away most VaR, with those that add most first.
 * @template {{componentVar: number}} T
 * @param {T[]} rows
 * @param {number} count
 */
function largest(rows, count) {
  const bySize = rows.toSorted((a, b) => Math.abs(b.componentVar) - Math.abs(a.componentVar));
  return bySize.slice(0, count).sort((a, b) => b.componentVar - a.componentVar);
}

/** @param {{componentVar: number}} row @param {number} valueAtRisk */
const share = (row, valueAtRisk) => valueAtRisk > 0 ? percent(row.componentVar / valueAtRisk) : "";

/**
 * Component VaR by group, with a button for each way of grouping.
 * @param {string[]} groupings
 * @param {string} chosen
 * @param {number} valueAtRisk
 * @param {Ask} ask
 * @param {(portfolio: string) => string} linkTo
 */
function contributions(groupings, chosen, valueAtRisk, ask, linkTo) {
  const body = el("div", { class: "pair" });
  const buttons = new Map(groupings.map(by => [by, groupingButton(by)]));

  /** @param {string} by */
  function groupingButton(by) {
    const onclick = () => {
      remember({ by });
      choose(by);
    };
    return el("button", { onclick }, by[0].toUpperCase() + by.slice(1).replace("-", " "));
  }

  /** @param {string} by */
  async function chartAndTable(by) {
    /** @type {Group[]} */
    const groups = (await ask("decomposition", { by: [by] })).portfolios[0].groups;
    const rows = largest(groups, mostBars).map(group => ({ name: group.name, value: group.componentVar }));
    return [bars(rows, "Component VaR"), groupList(groups, valueAtRisk, linkTo)];
  }

  /** @param {string} by */
  function choose(by) {
    buttons.forEach((button, other) => button.setAttribute("aria-pressed", String(other === by)));
    if (body.childElementCount > 0) load(body, () => chartAndTable(by), null);
    else load(body, () => chartAndTable(by));
  }

  choose(chosen);
  return [el("div", { class: "row", role: "group", "aria-label": "Grouping" }, [...buttons.values()]), body];
}

/** A table of groups, each of which opens to show its positions. @param {Group[]} groups @param {number} valueAtRisk @param {(id: string) => string} linkTo */
function groupList(groups, valueAtRisk, linkTo) {
  const element = el("div", { class: "stack tight" });
  const overview = componentTable(groups, "Group", opener);

  /**
   * @template {{componentVar: number}} T
   * @param {T[]} rows
   * @param {string} heading
   * @param {(row: T) => Node | string} name
   */
  function componentTable(rows, heading, name) {
    return tall(table(largest(rows, mostRows), [
      [heading, name],
      ["Component VaR", row => money(row.componentVar), "number"],
      ["Share", row => share(row, valueAtRisk), "number"],
    ]));
  }

  /** @param {Group} group */
  function opener(group) {
    const button = el("button", { class: "plain link", title: "Its positions", onclick: () => open(group, button) }, `${group.name} ›`);
    return button;
  }

  /** @param {Group} group @param {HTMLElement} openedBy */
  function open(group, openedBy) {
    const close = () => {
      fill(element, overview);
      openedBy.focus();
    };
    const back = el("button", { class: "plain link", onclick: close }, "‹ All groups");
    const isPortfolio = group.by === "portfolio" && !group.name.startsWith("(");
    fill(element,
      el("div", { class: "row apart" }, back, isPortfolio && anchor(`Open ${group.name}`, linkTo(group.name))),
      componentTable(group.positions, group.name, position => position.instrument));
    back.focus();
  }

  fill(element, overview);
  return element;
}

/** @param {Risk} risk @param {number} horizon In days. @param {Ask} ask */
async function dailyPnl(risk, horizon, ask) {
  const history = await ask("pnl");
  const scale = Math.sqrt(horizon);
  const days = table(risk.quantileDays.slice(0, mostDays), [
    ["Day", day => day.date],
    ["P&L", day => money(day.pnl), "number"],
    ["Weight", day => percent(day.weight, 0), "number"],
  ]);
  return [
    distribution(history.portfolios[0].pnl.slice(-history.window), Number(risk.var) / scale, risk.es && risk.es / scale),
    muted(`The last ${money(history.window)} days as they were, with tomorrow's one-day VaR and ES.`),
    el("h2", {}, "The days behind the VaR"),
    risk.quantileDays.length > 0 ? days : muted("This model rests on all days, and not on a few."),
  ];
}

/** @param {Factor[]} factors @param {Ask} ask */
async function correlations(factors, ask) {
  const linear = factors.filter(factor => factor.id !== "(nonlinear)");
  const ids = largest(linear, mostCorrelated).map(factor => factor.id);
  return ids.length < 2 ? empty("There is only one factor.") : heatMap(await ask("correlations", { factors: ids }));
}

/** @param {Risk} risk */
function rateLadder({ factors, bonds }) {
  const vertices = factors.filter(factor => /^(RATE|REAL):/.test(factor.id));
  if (vertices.length === 0) return empty("Nothing here is exposed to interest rates.");
  const yields = bonds && ` Its bonds yield ${bonds.yieldToWorst.toFixed(2)}% to worst, with a duration of ${bonds.duration.toFixed(1)} years.`;
  return [ladder(vertices), muted("The gain when a rate rises by one basis point.", yields)];
}

/** @param {Risk} risk */
const spreadLadder = ({ factors, spreadPv01 }) => [
  ladder(factors.filter(factor => factor.id.startsWith("SPREAD:"))),
  muted(`The gain when a credit spread widens by one basis point: ${money(spreadPv01)} in all.`),
];

/** @param {Factor[]} factors */
const exposures = factors => [
  tall(table(largest(factors.filter(factor => factor.exposure !== 0), mostRows), [
    ["Factor", factor => factor.id, "name"],
    ["Exposure", factor => money(factor.exposure), "number"],
    ["Component VaR", factor => money(factor.componentVar), "number"],
  ])),
  muted("An exposure is the gain for a rise of 100% in a price, currency or volatility, or of one basis point in a rate or spread."),
];

/** @param {Ask} ask */
async function stress(ask) {
  /** @type {{scenarios: Scenario[], defaults: IssuerDefault[], recovery: number, warnings: string[]}} */
  const { scenarios, defaults, recovery, warnings: doubts } = await ask("scenarios", { horizon: 1, revaluation: "exact" });
  const uncovered = scenarios.filter(scenario => scenario.notCovered);
  const covered = scenarios.filter(scenario => !scenario.notCovered).map(({ name, portfolios }) => ({ name, ...portfolios[0] }));
  const partial = covered.filter(scenario => scenario.missingFactors.length > 0);
  return [
    covered.length > 0 && table(covered, [
      ["Episode", scenario => scenario.name],
      ["P&L", scenario => money(scenario.pnl), "number"],
      ["Loses most", scenario => scenario.worst.slice(0, 2).map(position => position.instrument).join(", "), "words"],
    ]),
    ...partial.map(({ name, missingFactors }) => muted(`${name} leaves out ${missingFactors.slice(0, 3).join(", ")}, whose history starts later.`)),
    ...uncovered.map(({ name, notCovered }) => muted(`${name} is not covered. ${notCovered}`)),
    ...notes(doubts.filter(doubt => /beta times|stand still|basis point/.test(doubt))),
    defaults.length > 0 && table(defaults.slice(0, mostIssuers), [
      [`Default, with ${percent(recovery, 0)} recovered`, issuer => issuer.issuer],
      ["Value", issuer => money(issuer.value), "number wide"],
      ["P&L", issuer => money(-issuer.loss), "number"],
    ]),
  ];
}

/** @param {Position[]} positions @param {number} valueAtRisk */
const positionList = (positions, valueAtRisk) => [
  tall(table(largest(positions, mostRows), [
    ["Instrument", position => position.instrument, "name"],
    ["Quantity", position => number(position.quantity), "number wide"],
    ["Value", position => money(position.value), "number"],
    ["Beta", position => position.beta?.toFixed(2), "number wide"],
    ["Component VaR", position => money(position.componentVar), "number"],
    ["Share", position => share(position, valueAtRisk), "number wide"],
    ["Component ES", position => money(position.componentEs), "number wide"],
  ])),
  positions.length > mostRows && muted(`The ${mostRows} largest of ${money(positions.length)}. The Excel report has them all.`),
];
