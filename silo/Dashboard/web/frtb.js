// Capital under FRTB's standardised approach, and its internal-models side.
import { get } from "./api.js";
import { card, doubtsOf, el, muted, table, tall, title, warnings } from "./dom.js";
import { money } from "./format.js";
import { reportLinks, runPage } from "./jobs.js";

const mostRows = 300;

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
    warnings(doubtsOf(frtb)),
  ];
}
