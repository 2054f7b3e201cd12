// The charts of the dashboard and of reports. Each function returns an element.
// Lines differ in dash and marks in shape, so no chart relies on colour.
import { money, number, percent, precise, short } from "./format.js";

const colourNames = /** @type {const} */ (["text", "muted", "line", "card", "accent", "alert", "second"]);

/** @typedef {Record<typeof colourNames[number], string>} Palette */

/** @type {Map<Element, () => void>} */
const drawn = new Map();
const sizes = new ResizeObserver(entries => entries.forEach(entry => drawn.get(entry.target)?.()));

/** Draws every chart again, as after a change of theme. */
export const redraw = () => drawn.forEach(draw => draw());

/** @param {CSSStyleDeclaration} style */
function palette(style) {
  const colours = colourNames.map(name => [name, style.getPropertyValue(`--${name}`).trim()]);
  return /** @type {Palette} */ (Object.fromEntries(colours));
}

/** The room around a plot and its labels. By default it leaves a line for the legend. */
const margins = (top = 32, right = 16) => ({ left: 4, right, top, bottom: 4, outerBounds: { left: 2, right: 2, top: 0, bottom: 4 } });

/**
 * An element that draws itself whenever its size changes.
 * @param {string} description For those who can't see it.
 * @param {number} height
 * @param {(colour: Palette, width: number) => object} options
 */
function chart(description, height, options) {
  const element = Object.assign(document.createElement("div"), { className: "chart", role: "img", ariaLabel: description });
  element.style.height = `${height}px`;

  function draw() {
    echarts.getInstanceByDom(element)?.dispose();
    if (!element.isConnected) {
      drawn.delete(element);
      sizes.unobserve(element);
    }
    const width = element.clientWidth;
    if (width === 0) return;

    const style = getComputedStyle(element);
    const colour = palette(style);
    echarts.init(element, null, { renderer: "svg" }).setOption({
      animation: false,
      textStyle: { color: colour.muted, fontFamily: style.fontFamily },
      grid: margins(),
      tooltip: {
        trigger: "axis",
        renderMode: "richText", // Drawn as text, so that a name never becomes markup.
        confine: true,
        valueFormatter: number,
        backgroundColor: colour.card,
        borderColor: colour.line,
        textStyle: { color: colour.text },
      },
      ...options(colour, width),
    });

    // A printed page has another width, and no script runs again for it.
    element.querySelector("svg")?.setAttribute("viewBox", `0 0 ${width} ${height}`);
  }

  drawn.set(element, draw);
  sizes.observe(element);
  return element;
}

/** @param {Palette} colour */
const valueAxis = (colour, more = {}, label = {}) => ({
  type: "value",
  axisLabel: { color: colour.muted, formatter: short, hideOverlap: true, ...label },
  axisLine: { show: false },
  axisTick: { show: false },
  splitLine: { lineStyle: { color: colour.line } },
  ...more,
});

/** @param {Palette} colour @param {string[]} names */
const nameAxis = (colour, names, more = {}, label = {}) => ({
  type: "category",
  data: names,
  axisLabel: { color: colour.muted, hideOverlap: true, ...label },
  axisLine: { lineStyle: { color: colour.line } },
  axisTick: { show: false },
  ...more,
});

/** @param {Palette} colour */
const timeAxis = colour => ({
  type: "time",
  axisLabel: { color: colour.muted, hideOverlap: true, formatter: { day: "{d} {MMM}" } },
  axisLine: { onZero: false, lineStyle: { color: colour.line } },
});

/** @param {Palette} colour */
const legend = colour => ({ top: 2, left: 0, padding: 0, itemHeight: 10, textStyle: { color: colour.text } });

/** @param {string} name @param {string} color @param {unknown[]} data */
const line = (name, color, data, dash = "solid") => ({
  type: "line",
  name,
  color,
  data,
  symbol: "none",
  itemStyle: { opacity: 0 },
  lineStyle: { width: 1.6, type: dash },
});

/** Labelled straight lines. @param {string} color @param {object[]} data */
const marks = (color, data) => ({ data, symbol: "none", silent: true, lineStyle: { color, width: 1.5 }, label: { color, formatter: "{b}" } });

/** Amounts against dates, with a legend. @param {string} description @param {number} height @param {(colour: Palette) => object[]} series */
const timeChart = (description, height, series) => chart(description, height, colour => ({
  legend: legend(colour),
  xAxis: timeAxis(colour),
  yAxis: valueAxis(colour),
  series: series(colour),
}));

/** A horizontal bar for each row. @param {{name: string, value: number}[]} rows @param {string} name */
export function bars(rows, name, lossesStandOut = false) {
  const names = rows.map(row => row.name);
  const amounts = rows.map(row => `${row.name} ${money(row.value)}`);
  return chart(`${name}: ${amounts.join(", ")}`, 36 + 26 * rows.length, (colour, width) => {
    const negative = lossesStandOut ? colour.alert : colour.second;
    const data = rows.map(({ value }) => ({ value, itemStyle: { color: value >= 0 ? colour.accent : negative } }));
    const label = { color: colour.text, interval: 0, width: Math.min(width / 3, 200), overflow: "truncate" };
    return {
      grid: margins(4),
      xAxis: valueAxis(colour, { splitNumber: width < 500 ? 3 : 5 }),
      yAxis: nameAxis(colour, names, { inverse: true }, label),
      series: [{ type: "bar", name, data, barMaxWidth: 16 }],
    };
  });
}

/** @param {string} tenor Such as 3M or 10Y. */
const inYears = tenor => (parseFloat(tenor) || 0) / ({ D: 365, W: 52, M: 12 }[tenor.slice(-1)] ?? 1);

/** A bar for each curve at each tenor. @param {Factor[]} vertices */
export function ladder(vertices) {
  const points = vertices.map(({ id, exposure }) => {
    const [kind, curve, tenor = "All tenors"] = id.split(":");
    return { curve: kind === "REAL" ? `${curve} real` : curve, tenor, pv01: exposure };
  });
  const tenors = [...new Set(points.map(point => point.tenor))].sort((a, b) => inYears(a) - inYears(b));
  const curves = [...new Set(points.map(point => point.curve))];
  const amounts = points.map(point => `${point.curve} ${point.tenor} ${money(point.pv01)}`);
  return chart(`Gain per basis point of rise: ${amounts.join(", ")}`, 260, colour => ({
    legend: legend(colour),
    xAxis: nameAxis(colour, tenors),
    yAxis: valueAxis(colour),
    series: curves.map((curve, i) => {
      const hatching = { color: colour.card, dashArrayX: [1, 0], dashArrayY: [1, 2 + i], rotation: i * 0.8 };
      return {
        type: "bar",
        name: curve,
        data: tenors.map(tenor => points.find(point => point.curve === curve && point.tenor === tenor)?.pv01),
        barMaxWidth: 22,
        itemStyle: { color: [colour.accent, colour.second, colour.muted][i % 3], decal: i === 0 ? undefined : hatching },
      };
    }),
  }));
}

/** A histogram of daily P&L, with lines at VaR and ES. @param {number[]} pnl @param {number} valueAtRisk @param {number | null} shortfall */
export function distribution(pnl, valueAtRisk, shortfall) {
  const bins = 60;
  const shown = [...pnl, -valueAtRisk, -(shortfall ?? 0)];
  const low = shown.reduce((a, b) => Math.min(a, b), 0);
  const high = shown.reduce((a, b) => Math.max(a, b), 0);
  const step = (high - low) / bins || 1;
  const counts = Array(bins).fill(0);
  for (const value of pnl) counts[Math.min(Math.floor((value - low) / step), bins - 1)]++;

  const lines = [{ name: `VaR ${short(valueAtRisk)}`, xAxis: -valueAtRisk, lineStyle: { type: "solid" }, label: { align: "left" } }];
  if (shortfall != null) lines.push({ name: `ES ${short(shortfall)}`, xAxis: -shortfall, lineStyle: { type: "dashed" }, label: { align: "right" } });

  const range = { min: low - 0.15 * (high - low), max: high };
  return chart(`Days by P&L, from ${money(low)} to ${money(high)}. VaR is ${money(valueAtRisk)}.`, 260, colour => ({
    xAxis: valueAxis(colour, { ...range, splitLine: { show: false } }, { showMinLabel: false, showMaxLabel: false }),
    yAxis: valueAxis(colour, { minInterval: 1 }),
    series: [{
      type: "bar",
      name: "Days",
      data: counts.map((count, i) => [low + (i + 0.5) * step, count]),
      barWidth: "85%",
      itemStyle: { color: colour.accent },
      markLine: marks(colour.alert, lines),
    }],
  }));
}

/** @typedef {{value: [column: number, row: number, correlation: number]}} Cell */

/** A correlation with no leading zero, and no sign if it rounds to nothing. @param {number} value @param {number} digits */
const coefficient = (value, digits) => value.toFixed(digits).replace(/^-(0\.0+)$/, "$1").replace("0.", ".");

/** The lower triangle, with each figure in its cell. @param {{factors: string[], correlations: number[][]}} matrix */
export function heatMap({ factors, correlations }) {
  const cells = correlations.flatMap((values, row) => values.slice(0, row + 1).map((value, column) => [column, row, value]));
  const everyName = { interval: 0, width: 90, overflow: "truncate" };

  /** @param {Cell} cell */
  const describe = ({ value: [column, row, correlation] }) => `${factors[row]} and ${factors[column]}: ${correlation.toFixed(2)}`;

  return chart(`Correlations of ${factors.join(", ")}`, 110 + 28 * factors.length, (colour, width) => {
    const [fontSize, digits] = width < 520 ? [8, 1] : [11, 2];
    return {
      grid: margins(4, 4),
      tooltip: { renderMode: "richText", confine: true, formatter: describe },
      xAxis: nameAxis(colour, factors, {}, { ...everyName, rotate: 60, hideOverlap: false }),
      yAxis: nameAxis(colour, factors, { inverse: true }, everyName),
      // The scale runs past ±1, so that no cell is too dark for its figure.
      visualMap: { show: false, min: -1.5, max: 1.5, inRange: { color: [colour.second, colour.card, colour.accent] } },
      series: [{
        type: "heatmap",
        data: cells,
        itemStyle: { borderColor: colour.card, borderWidth: 2 },
        label: { show: true, color: colour.text, fontSize, formatter: (/** @type {Cell} */ cell) => coefficient(cell.value[2], digits) },
      }],
    };
  });
}

/** VaR and ES from no hedge to twice the hedge. @param {Hedge} hedge */
export function hedgeProfile({ profile, grossNotional, limit, after, target }) {
  /** @param {keyof Measures} measure */
  const curve = measure => profile.map(point => [point.fraction * grossNotional, point[measure]]);
  const limits = limit == null ? [] : [{ name: "Limit", yAxis: limit, lineStyle: { type: "dotted" }, label: { position: "insideStartBottom" } }];
  return chart(`Risk against the size of the hedge, which is ${money(grossNotional)}`, 280, colour => ({
    legend: legend(colour),
    xAxis: valueAxis(colour, { max: 2 * grossNotional, splitLine: { show: false }, name: "Gross notional", nameLocation: "middle", nameGap: 26 }),
    yAxis: valueAxis(colour),
    series: [
      { ...line("VaR", colour.accent, curve("var")), markLine: marks(colour.alert, limits) },
      line("ES", colour.second, curve("es"), "dashed"),
      {
        type: "scatter",
        name: "This hedge",
        data: [[grossNotional, after[target]]],
        symbol: "diamond",
        symbolSize: 14,
        itemStyle: { color: colour.text },
      },
    ],
  }));
}

/** @param {Forecast[]} days */
export function backtestChart(days) {
  const breaches = days.filter(day => day.pnl < -day.var);
  const description = `Daily P&L against VaR, with breaches on ${percent(breaches.length / days.length)} of ${days.length} days`;
  return timeChart(description, 320, colour => [
    { ...line("P&L", colour.muted, days.map(day => [day.date, day.pnl])), lineStyle: { width: 0.5, opacity: 0.7 } },
    line("−VaR", colour.accent, days.map(day => [day.date, -day.var])),
    {
      type: "scatter",
      name: "Breach",
      data: breaches.map(day => [day.date, day.pnl]),
      symbol: "triangle",
      symbolSize: 9,
      z: 5,
      itemStyle: { color: colour.alert, opacity: 1 },
    },
  ]);
}

/** Official VaR and ES against the limit. @param {HistoryDay[]} days */
export const riskHistory = days => dayChart(`VaR, ES and the limit on ${days.length} official days`, days, colour => [
  line("VaR", colour.accent, days.map(day => day.var)),
  line("ES", colour.second, days.map(day => day.es), "dashed"),
  { ...line("Limit", colour.alert, days.map(day => day.limit), "dotted"), step: "end" },
]);

/** @param {HistoryDay[]} days */
export const valueHistory = days => dayChart(`Value on ${days.length} official days`, days, colour => [
  line("Value", colour.accent, days.map(day => day.value)),
], { scale: true });

/**
 * Lines over official days, which are evenly spaced. A few days get marks, since one alone has no line.
 * @param {string} description
 * @param {HistoryDay[]} days
 * @param {(colour: Palette) => object[]} lines
 */
function dayChart(description, days, lines, axis = {}) {
  const marked = days.length < 30 ? { symbol: "circle", symbolSize: 5, itemStyle: { opacity: 1 } } : {};
  return chart(description, 260, colour => ({
    legend: legend(colour),
    xAxis: nameAxis(colour, days.map(day => day.date)),
    yAxis: valueAxis(colour, axis, { formatter: precise }),
    series: lines(colour).map(series => ({ ...series, ...marked })),
  }));
}

/** @param {Replay} replay */
export const replayVar = ({ daily, limit }) => timeChart("VaR each evening, hedged and unhedged", 260, colour => [
  line("Unhedged", colour.second, daily.map(day => [day.evening, day.var]), "dashed"),
  line("Hedged", colour.accent, daily.map(day => [day.evening, day.hedgedVar])),
  line("Limit", colour.alert, daily.map(day => [day.evening, limit]), "dotted"),
]);

/** @param {Replay} replay */
export function replayPnl({ daily }) {
  /** @param {"pnl" | "hedgedPnl"} field */
  function cumulative(field) {
    let sum = 0;
    return daily.map(day => [day.date, sum += day[field]]);
  }

  return timeChart("Cumulative P&L, hedged and unhedged", 260, colour => [
    line("Unhedged", colour.second, cumulative("pnl"), "dashed"),
    line("Hedged", colour.accent, cumulative("hedgedPnl")),
  ]);
}

/** @param {Replay} replay */
export const replaySize = ({ daily }) => chart("The hedge's gross notional each evening", 200, colour => ({
  grid: margins(10),
  xAxis: timeAxis(colour),
  yAxis: valueAxis(colour),
  series: [{
    ...line("Gross notional", colour.accent, daily.map(day => [day.evening, day.notional])),
    step: "end",
    areaStyle: { opacity: 0.25 },
  }],
}));
