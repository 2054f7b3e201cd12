// The VaR tests of UCITS and of the SEC's Rule 18f-4.
import { get } from "./api.js";
import { alarm, card, doubtsOf, el, field, muted, table, tall, title, warnings } from "./dom.js";
import { money, percent } from "./format.js";
import { reportLinks, runPage } from "./jobs.js";

const mostRows = 300;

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
    ...funds.portfolios.filter(fund => !fund.compliant).slice(0, 5).map(fund => alarm(fund.unmeasured
      ? `${fund.id} can't be tested: its figures leave out ${fund.unmeasured.join(", ")}.`
      : `${fund.id} is over its limit by ${money(-fund.headroom)}.`)),
    card(`Under ${funds.rule}, as of ${funds.asOf}`,
      tall(table(funds.portfolios.slice(0, mostRows), [
        ["Fund", fund => fund.id, "name"],
        ["VaR", fund => money(fund.var), "number wide"],
        ["Of NAV", fund => percent(fund.shareOfNav), "number"],
        ["Times its benchmark's", fund => fund.ratio?.toFixed(2), "number wide"],
        ["Headroom", fund => money(fund.headroom), "number wide"],
        ["Leverage", fund => percent(fund.leverage, 0), "number wide"],
        ["Breaches", fund => el("span", { title: fund.breachDates?.join(", ") }, fund.breaches), "number"],
        ["Test", fund => verdict(fund)],
      ])),
      muted("Breaches are the days of the last 250 that lost more than one-day VaR. Leverage is the sum of the derivatives' notionals."),
      reportLinks(path, "portfolios")),
    warnings(doubtsOf(funds)),
  ];
}

/** @param {{ compliant: boolean, unmeasured: string[] | null, leftOut: string[] | null }} fund */
function verdict(fund) {
  if (fund.unmeasured) return "▲ Incomplete";
  if (!fund.compliant) return "▲ Fails";
  return fund.leftOut ? `✓ Passes without ${fund.leftOut.join(", ")}` : "✓ Passes";
}
