// A portfolio's official figures day by day, and why its VaR moved between two of them.
import { get } from "./api.js";
import { riskHistory, valueHistory } from "./charts.js";
import { card, choices, csvLink, doubtsOf, el, empty, field, figures, form, muted, notes, panel, submitButton, table, tall } from "./dom.js";
import { money, number, percent, signed } from "./format.js";
import { start, watch } from "./jobs.js";
import { subject } from "./subject.js";

/** @param {import("./api.js").Route} route */
export async function historyView(route) {
  const { book, query } = route;
  const { portfolio, heading, link } = await subject(route);
  const path = `books/${book}/history?portfolio=${encodeURIComponent(portfolio.id)}`;
  /** @type {[{days: HistoryDay[]}, Official]} */
  const [{ days }, official] = await Promise.all([get(path), get(`books/${book}/official`)]);
  if (days.length === 0) return [heading, panel(empty("There is no official run yet. Make one on the firm's page, or set a schedule."))];

  const dates = days.map(day => day.date).reverse();
  const from = el("select", {}, choices(dates, query.get("from") ?? dates[1]));
  const to = el("select", {}, choices(dates, query.get("to") ?? dates[0]));
  const status = el("div", { class: "stack" });
  const versionOf = (/** @type {string} */ date) => official.runs.find(run => run.asOf === date)?.version;
  const request = () => ({ portfolio: portfolio.id, asOf: to.value, version: versionOf(to.value), since: from.value, sinceVersion: versionOf(from.value) });
  const explain = () => start(status, `books/${book}/explain`, request, job => link("history", { job, from: from.value, to: to.value }));
  const job = query.get("job");
  return [
    heading,
    el("div", { class: "pair" }, card("VaR and ES", riskHistory(days)), card("Value", valueHistory(days))),
    days.length > 1 && card("Why did it move?",
      form(explain, field("From", from), field("To", to), submitButton("Explain")), status, job && watch(book, job, explanation)),
    card("Official days", dayTable(days), muted(csvLink(`${path}&format=csv`))),
  ];
}

/** @param {HistoryDay[]} days */
const dayTable = days => tall(table(days.toReversed(), [
  ["Date", day => day.date],
  ["Value", day => money(day.value), "number wide"],
  ["VaR", day => money(day.var), "number"],
  ["ES", day => money(day.es), "number wide"],
  ["Limit", day => money(day.limit), "number wide"],
  ["Limit use", day => percent(day.limitUse, 0), "number"],
  ["Note", day => [!day.complete && "incomplete", day.restated && "restated"].filter(Boolean).join(", ")],
], day => Number(day.limitUse) > 1));

/** @param {string} path */
async function explanation(path) {
  /** @type {Explanation} */
  const result = await get(`${path}/result`);
  const { portfolios: [change], trades, factors } = result;
  return [
    figures([
      ["VaR before", money(change.before)],
      ["Trades", signed(change.trades)],
      ["Market levels", signed(change.marketLevels)],
      ["Volatility", signed(change.volatility)],
      ["VaR after", money(change.after)],
    ]),
    el("div", { class: "pair" },
      trades.length === 0 ? empty("No position changed.") : table(trades, [
        ["Traded", trade => trade.instrument, "name"],
        ["Quantity", trade => number(trade.quantity), "number"],
        ["Effect on VaR", trade => signed(trade.effect), "number"],
      ]),
      table(factors, [
        ["Factor", factor => factor.id, "name"],
        ["Before", factor => money(factor.before), "number wide"],
        ["After", factor => money(factor.after), "number"],
        ["Change", factor => signed(factor.change), "number"],
      ])),
    ...notes(doubtsOf(result)),
  ];
}
