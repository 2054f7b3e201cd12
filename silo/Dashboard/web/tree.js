// The firm's portfolios as a tree that can be searched and sorted. Only the rows on show are built, so ten thousand stay quick.
import { remember } from "./api.js";
import { anchor, el, empty, field, fill, table } from "./dom.js";
import { money, percent, signed } from "./format.js";

/** @typedef {Totals & {depth: number, hasChildren: boolean}} Row */
/** @typedef {(portfolio: Totals) => number | null} Measure */

const pageSize = 200;
const mostUnfolded = 60;

/** Names match whatever their case. @param {string | null} id */
const key = id => id?.toLowerCase() ?? "";

/** Each parent's children, with those that have a breach in or under them first. @param {Totals[]} portfolios Each parent before its children. */
function childrenByParent(portfolios) {
  const breached = new Set();
  for (const { id, parent, overLimit } of portfolios.toReversed()) {
    if (overLimit || breached.has(key(id))) breached.add(key(id)).add(key(parent));
  }
  const breachesFirst = portfolios.toSorted((a, b) => Number(breached.has(key(b.id))) - Number(breached.has(key(a.id))));
  return Map.groupBy(breachesFirst, portfolio => key(portfolio.parent));
}

/**
 * The largest first, or by name if there is no measure. Those without a figure come last either way.
 * @param {Measure | undefined} measure
 * @param {number} sign −1 reverses the order.
 * @returns {(a: Totals, b: Totals) => number}
 */
function ordering(measure, sign) {
  if (!measure) return (a, b) => sign * a.id.localeCompare(b.id);
  return (a, b) => {
    const [first, second] = [measure(a), measure(b)];
    if (first === null || second === null) return Number(first === null) - Number(second === null);
    return sign * (second - first);
  };
}

/** A bar of a limit's use, with a mark at its warning level. @param {number | null} use @param {boolean} isOver @param {number | null | undefined} warning */
export function limitGauge(use, isOver, warning) {
  const bar = el("span");
  bar.style.width = `${Math.min(Math.max(use ?? 0, 0), 1) * 100}%`;
  const mark = warning != null && el("i", { title: `It warns at ${percent(warning, 0)}` });
  if (mark) mark.style.left = `${warning * 100}%`;
  const warns = !isOver && warning != null && Number(use) >= warning;
  return [
    isOver && el("strong", {}, "▲ ", el("span", { class: "wide" }, "Over ")),
    warns && el("strong", { class: "yellow" }, "◆ ", el("span", { class: "wide" }, "Near ")),
    use !== null && el("span", { class: warns ? "gauge warns" : "gauge" }, bar, mark),
    el("span", {}, percent(use, 0)),
  ];
}

/**
 * @param {Totals[]} portfolios Each parent before its children.
 * @param {Measure} change In VaR, since the previous official run.
 * @param {(portfolio: Totals) => string} link
 * @param {URLSearchParams} query
 * @param {HTMLElement} beside What shares a row with the search box.
 */
export function portfolioTree(portfolios, change, link, query, beside) {
  /** @type {Record<string, Measure>} */
  const measures = { value: row => row.value, var: row => row.var, es: row => row.es, change, limit: row => row.limit, use: row => row.limitUse };
  const children = childrenByParent(portfolios);
  const unfolded = portfolios.length <= mostUnfolded ? portfolios : portfolios.filter(portfolio => portfolio.parent === null);
  const open = new Set(unfolded.map(portfolio => portfolio.id));
  let sort = query.get("sort") ?? "";
  let shown = pageSize;

  const search = el("input", { type: "search", value: query.get("q") });
  const body = el("div", { class: "stack tight" });

  /** @param {string | null} parent @returns {Row[]} */
  function branch(parent, depth = 0) {
    return (children.get(key(parent)) ?? []).flatMap(portfolio => {
      const row = { ...portfolio, depth, hasChildren: children.has(key(portfolio.id)) };
      return open.has(portfolio.id) ? [row, ...branch(portfolio.id, depth + 1)] : [row];
    });
  }

  /** A search or a sort gives a flat list. @returns {Row[]} */
  function matches() {
    const wanted = key(search.value.trim());
    const measure = measures[sort.replace("-", "") || "use"];
    return portfolios
      .filter(portfolio => key(portfolio.id).includes(wanted))
      .sort(ordering(measure, sort.startsWith("-") ? -1 : 1))
      .map(portfolio => ({ ...portfolio, depth: 0, hasChildren: false }));
  }

  /**
   * A button that changes the table. Drawing builds it anew, so its successor is found by name and given the focus.
   * @param {string} name
   * @param {() => void} act
   * @param {Record<string, unknown>} attributes
   * @param {string} text
   */
  function control(name, act, attributes, text) {
    function onclick() {
      act();
      draw();
      [...body.querySelectorAll("button")].find(button => button.name === name)?.focus({ preventScroll: true });
    }
    return el("button", { ...attributes, name, onclick }, text);
  }

  /** Each press goes on: one way, the other way, and back to the tree. @param {string} text @param {string} column */
  function heading(text, column) {
    const reversed = `-${column}`;
    const next = { [column]: reversed, [reversed]: "" }[sort] ?? column;
    const arrow = { [column]: " ↓", [reversed]: " ↑" }[sort] ?? "";
    return control(column, () => { sort = next; }, { class: "plain" }, text + arrow);
  }

  /** @param {string} id */
  function expander(id) {
    const isOpen = open.has(id);
    const toggle = () => isOpen ? open.delete(id) : open.add(id);
    const attributes = { class: "plain twig", "aria-expanded": String(isOpen), "aria-label": `Portfolios of ${id}` };
    return control(`/${id}`, toggle, attributes, isOpen ? "▾" : "▸");
  }

  /** @param {Row} row */
  function indentedName(row) {
    const twig = row.hasChildren ? expander(row.id) : el("span", { class: "twig" });
    twig.style.marginLeft = `${14 * row.depth}px`;
    return [twig, anchor(row.id, link(row))];
  }

  /** @param {Row[]} rows */
  const rowTable = rows => table(rows, [
    [heading("Portfolio", "name"), indentedName, "name"],
    [heading("Value", "value"), row => money(row.value), "number wide"],
    [heading("VaR", "var"), row => row.error ? "failed" : [row.unmeasured && el("span", { class: "red" }, "incomplete "), money(row.var)], "number"],
    [heading("ES", "es"), row => money(row.es), "number wide"],
    [heading("Change", "change"), row => signed(change(row)) || "–", "number wide"],
    [heading("Limit", "limit"), row => money(row.limit), "number wide"],
    [heading("Limit use", "use"), row => limitGauge(row.limitUse, row.overLimit, row.limits?.find(limit => limit.measure === "var")?.warning), "number"],
  ], row => row.overLimit);

  function draw() {
    if (body.isConnected) remember({ q: search.value, sort });
    const rows = search.value || sort ? matches() : branch(null);
    const left = rows.length - shown;
    fill(body,
      rows.length > 0 ? rowTable(rows.slice(0, shown)) : empty("No portfolio has such a name."),
      left > 0 && control("more", () => { shown += pageSize; }, {}, `Show more (${money(left)} left)`));
  }

  search.addEventListener("input", () => {
    shown = pageSize;
    draw();
  });
  draw();
  return [el("div", { class: "row apart" }, field("Search", search), beside), body];
}
