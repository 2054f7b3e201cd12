import { get } from "./api.js";
import { card, doubtsOf, el, figures, muted, table, tall, title, warnings } from "./dom.js";
import { money } from "./format.js";
import { reportLinks, runPage } from "./jobs.js";

const mostRows = 300;
const method = "The charge is ten-day VaR at 99% plus the same in the portfolio's worst year, each times a multiplier that grows with the breaches "
  + "of the last 250 days. It leaves out the incremental risk charge and the standardised rules, and is no regulatory filing.";

/** @param {import("./api.js").Route} route */
export const capitalView = route =>
  runPage(route, "capital", { heading: title("Capital", "The Basel 2.5 charge for market risk."), controls: el("span", {}), request: () => ({}) }, results);

/** @param {string} path */
async function results(path) {
  /** @type {{asOf: string, version: number, portfolios: Capital[], warnings: string[]}} */
  const capital = await get(`${path}/result`);
  const [top] = capital.portfolios;
  return [
    figures([[`Charge for ${top.id}`, money(top.charge)], ["Ten-day VaR", money(top.var)], ["Stressed VaR", money(top.stressedVar)]]),
    card(`As of ${capital.asOf}, version ${capital.version}`,
      tall(table(capital.portfolios.slice(0, mostRows), [
        ["Portfolio", row => row.id, "name"],
        ["VaR", row => money(row.var), "number wide"],
        ["Stressed VaR", row => money(row.stressedVar), "number wide"],
        ["Worst year", row => `${row.stressedFrom} to ${row.stressedTo}`, "wide"],
        ["Breaches", row => row.breaches, "number"],
        ["Multiplier", row => row.multiplier.toFixed(2), "number wide"],
        ["Charge", row => money(row.charge), "number"],
      ])),
      muted(method),
      reportLinks(path, "portfolios")),
    warnings(doubtsOf(capital)),
  ];
}
