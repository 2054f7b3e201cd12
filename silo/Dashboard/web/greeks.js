// The cards of a portfolio that holds options.
import { bars } from "./charts.js";
import { card, el, later, muted, table, tall } from "./dom.js";
import { money, number, percent } from "./format.js";

/** @param {Position[]} options The largest. @param {import("./subject.js").Ask} ask */
export function greekCards(options, ask) {
  /** @type {Promise<Greeks>} */
  const greeks = ask("greeks", { horizon: 1, spotShocks: [-0.2, -0.1, -0.05, 0, 0.05, 0.1, 0.2] });
  return [
    card("Greeks", later(async () => byUnderlying(await greeks)), byOption(options)),
    card("P&L by spot and volatility shock", later(async () => grid(await greeks))),
  ];
}

/** @param {Greeks} greeks */
const byUnderlying = ({ underlyings }) => [
  tall(table(underlyings, [
    ["Underlying", row => row.id, "name"],
    ["Net delta", row => money(row.netDelta), "number"],
    ["Gamma", row => money(row.options.cashGamma), "number wide"],
    ["Vega", row => money(row.options.vega), "number"],
    ["Theta", row => money(row.options.theta), "number"],
  ])),
  muted("Net delta is the exposure with stocks and futures, and gamma its change for a rise of 1%. Vega is the gain for a point of volatility, "
    + "and theta for a day."),
];

/** @param {Position[]} options */
const byOption = options => [
  tall(table(options, [
    ["Option", position => position.instrument, "name"],
    ["Volatility", position => position.greeks?.impliedVolatility?.toFixed(1), "number wide"],
    ["Delta", position => number(position.greeks?.delta), "number"],
    ["Gamma", position => number(position.greeks?.gamma), "number wide"],
    ["Vega", position => money(position.greeks?.vega), "number"],
    ["Theta", position => money(position.greeks?.theta), "number wide"],
  ])),
  muted("An option's delta is in units of its underlying, and its gamma is for a rise of one in the price."),
];

/** @param {Greeks} greeks */
function grid({ grid: { spotShocks, volatilityShocks, pnl }, vegaLadder }) {
  const withSign = (/** @type {number} */ value, /** @type {string} */ text) => (value > 0 ? `+${text}` : text);
  const rows = spotShocks.map((shock, column) => ({ shock, cells: pnl.map(row => row[column]) }));

  /** @type {[string, (row: typeof rows[0]) => string, string][]} */
  const columns = volatilityShocks.map((points, i) => [`${withSign(points, money(points))} vol`, row => money(row.cells[i]), i % 2 ? "number wide" : "number"]);
  return [
    table(rows, [["Spot", row => withSign(row.shock, percent(row.shock, 0))], ...columns]),
    muted("Repriced in full, with all underlyings moving together and every volatility shifted by so many points."),
    el("h2", {}, "Vega ladder"),
    bars(vegaLadder.map(step => ({ name: step.id, value: step.vega })), "Vega"),
  ];
}
