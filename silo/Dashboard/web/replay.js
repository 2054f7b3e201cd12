import { get, runStatus } from "./api.js";
import { replayPnl, replaySize, replayVar } from "./charts.js";
import { card, doubtsOf, el, empty, field, form, panel, submitButton, table, warnings } from "./dom.js";
import { money, percent } from "./format.js";
import { candidatesInput, dateInput, limitInput, readCandidates, readLimit } from "./inputs.js";
import { reportLinks, start, watch } from "./jobs.js";
import { subject } from "./subject.js";

const introduction = "A replay hedges on every evening when VaR is over the limit, and compares that with never hedging. "
  + "With no dates, it covers the last year.";

/** @param {import("./api.js").Route} route */
export async function replayView(route) {
  const { summary, portfolio, link, heading, settings } = await subject(route);
  const { book, query } = route;
  const job = query.get("job");
  const asked = job ? (await runStatus(book, job)).request : null;

  const from = dateInput(summary, asked?.from);
  const to = dateInput(summary, asked?.to);
  const limit = limitInput(asked?.limit ?? portfolio.limit, true);
  const candidates = candidatesInput(asked?.with);
  const cost = el("input", { type: "number", min: 0, max: 10000, step: "any", value: asked?.cost ?? 0 });
  const status = el("div", { class: "stack" });
  const request = () => ({
    ...settings,
    asOf: null,
    horizon: 1,
    from: from.value || null,
    to: to.value || null,
    limit: readLimit(limit),
    with: readCandidates(candidates),
    cost: Number(cost.value) || null,
  });
  const controls = form(() => start(status, `books/${book}/replays`, request, id => link("replay", { job: id })),
    field("First evening", from),
    field("Last day", to),
    field("Limit", limit),
    field("Hedge with", candidates),
    field("Cost in bp", cost),
    submitButton("Replay"));

  return [heading, panel(controls, status), job ? watch(book, job, results) : panel(empty(introduction))];
}

/** @param {string} path */
async function results(path) {
  /** @type {Replay} */
  const replay = await get(`${path}/result`);
  const totals = table([{ name: "Unhedged", ...replay.unhedged }, { name: "Hedged", ...replay.hedged }], [
    ["Policy", policy => policy.name],
    ["P&L", policy => money(policy.pnl), "number"],
    ["Capital (Σ VaR)", policy => money(policy.capital), "number wide"],
    ["RORAC", policy => percent(policy.rorac), "number"],
    ["Over the limit", policy => policy.daysOverLimit, "number"],
    ["Breaches", policy => policy.breaches, "number wide"],
    ["Cost", policy => money(policy.cost), "number wide"],
  ]);
  return [
    card(`${money(replay.days)} days, with a limit of ${money(replay.limit)}`, totals, reportLinks(path, "daily")),
    el("div", { class: "pair" },
      card("VaR each evening", replayVar(replay)),
      card("Cumulative P&L", replayPnl(replay))),
    card("Size of the hedge", replaySize(replay)),
    warnings(doubtsOf(replay)),
  ];
}
