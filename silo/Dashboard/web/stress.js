// Every portfolio in every scenario, and the book's own scenarios.
import { address, get, may, post, refresh } from "./api.js";
import { card, doubtsOf, el, empty, field, form, load, muted, panel, submitButton, table, tall, title, warnings } from "./dom.js";
import { money, number, percent } from "./format.js";
import { reportLinks, start, watch } from "./jobs.js";

const mostRows = 300;

/** @param {string} factor */
const isYield = factor => /^(RATE|REAL|SPREAD):/i.test(factor);

/** @param {import("./api.js").Route} route */
export async function stressView(route) {
  const { book, query } = route;
  /** @type {[BookSummary, Run[]]} */
  const [summary, runs] = await Promise.all([get(`books/${book}`), get(`books/${book}/runs`)]);
  const job = query.get("job") ?? runs.find(run => run.kind === "stress" && run.version === summary.version && run.state === "completed")?.id;
  const status = el("div", { class: "stack" });
  return [
    el("div", { class: "row apart" },
      title("Stress", "What today's positions would make in past crises, and in the book's own scenarios."),
      form(() => start(status, `books/${book}/stress`, () => ({}), id => address(book, "stress", { job: id })), submitButton("Run the scenarios"))),
    status,
    job ? watch(book, job, results) : panel(empty("This version has no stress test yet.")),
    card("The book's own scenarios", ownScenarios(route, summary)),
  ];
}

/** @param {string} path */
async function results(path) {
  /** @type {{asOf: string, scenarios: Scenario[], defaults: IssuerDefault[], recovery: number, warnings: string[]}} */
  const stress = await get(`${path}/result`);
  const covered = stress.scenarios.filter(scenario => !scenario.notCovered);
  const rows = (covered[0]?.portfolios ?? []).slice(0, mostRows).map((portfolio, place) => ({ id: portfolio.id, place }));
  /** @type {[string, (row: typeof rows[0]) => string, string][]} */
  const columns = covered.map(({ name, portfolios }) => [name, row => money(portfolios[row.place].pnl), "number"]);
  return [
    card(`P&L with the positions of ${stress.asOf}`,
      covered.length > 0 && table(rows, [["Portfolio", row => row.id, "name"], ...columns]),
      stress.scenarios.filter(scenario => scenario.notCovered).map(({ name, notCovered }) => muted(`${name} is not covered. ${notCovered}`)),
      reportLinks(path, "scenarios")),
    stress.defaults.length > 0 && card(`If an issuer defaults, and ${percent(stress.recovery, 0)} is recovered`, table(stress.defaults, [
      ["Issuer", issuer => issuer.issuer, "name"],
      ["Value", issuer => money(issuer.value), "number"],
      ["P&L", issuer => money(-issuer.loss), "number"],
    ])),
    warnings(doubtsOf(stress)),
  ];
}

/** @param {OwnScenario} scenario */
function inWords({ from, to, shocks, others }) {
  const moves = Object.entries(shocks ?? {}).map(([factor, size]) => `${factor} ${isYield(factor) ? `${number(size)} bp` : percent(size)}`);
  return from ? `${from} to ${to}` : `${moves.join(", ")}${others === "conditional" ? ", and the rest with them" : ""}`;
}

/** From text such as "GSPC=-20%, RATE:EUR=100bp". @param {string} text */
function readShocks(text) {
  const entries = text.split(",").filter(part => part.trim()).map(part => {
    const [, factor, size, unit] = /^\s*(.+?)\s*=\s*([-+]?[\d.]+)\s*(%|bp)\s*$/i.exec(part) ?? [];
    if (Number.isNaN(Number(size))) throw new Error(`"${part.trim()}" is not a shock. Write it like GSPC=-20% or RATE:EUR=100bp.`);
    const basisPoints = Number(size) * (unit === "%" ? 100 : 1);
    return [factor, isYield(factor) ? basisPoints : basisPoints / 1e4];
  });
  return Object.fromEntries(entries);
}

/** @param {import("./api.js").Route} route @param {BookSummary} summary */
function ownScenarios(route, { settings: { scenarios } }) {
  const writes = may(route, "writer");
  const status = el("div", { class: "stack tight" });
  const keep = (/** @type {() => object} */ scenario) => load(status, () => post(`books/${route.book}/changes`, { scenarios: [scenario()] }).then(refresh));
  const name = el("input", { required: true, size: 14 });
  const shocks = el("input", { size: 30, spellcheck: "false", placeholder: "GSPC=-20%, RATE:EUR=100bp" });
  const from = el("input", { type: "date" });
  const to = el("input", { type: "date" });
  const others = el("input", { type: "checkbox", checked: true });

  function typed() {
    const moves = readShocks(shocks.value);
    if (Object.keys(moves).length === 0 && !from.value) throw new Error("A scenario needs either shocks, or two dates.");
    const dates = { from: from.value || null, to: to.value || null };
    return { name: name.value.trim(), ...dates, shocks: moves, inPercent: Object.keys(moves), others: others.checked ? "conditional" : "still" };
  }

  return [
    scenarios.length === 0 ? muted("It has none yet.") : tall(table(scenarios, [
      ["Scenario", scenario => scenario.name, "name"],
      ["Moves", inWords, "words"],
      ["", ({ name }) => writes && el("button", { "aria-label": `Remove ${name}`, onclick: () => keep(() => ({ name })) }, "✕"), "number"],
    ])),
    writes && form(() => keep(typed),
      field("Name", name), field("Shocks", shocks), el("label", { class: "check" }, others, "Others move with them"),
      field("Or replay from", from), field("To", to), el("button", {}, "Keep the scenario")),
    status,
  ];
}
