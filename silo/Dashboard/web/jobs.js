// Starting a run of any kind, and watching it.
import { address, get, post, runPath } from "./api.js";
import { anchor, csvLink, el, empty, form, load, muted, panel, submitButton } from "./dom.js";
import { level, moment } from "./format.js";

/**
 * Starts a run and goes to its address, or says why it can't start.
 * @param {Element} status Where to say so.
 * @param {string} path
 * @param {() => object} request
 * @param {(id: string) => string} addressOf
 */
export function start(status, path, request, addressOf) {
  const starting = el("p", { class: "muted", role: "status" }, "Starting…");
  load(status, async () => {
    const run = await post(path, request());
    location.assign(addressOf(run.id));
    return null;
  }, starting);
}

/**
 * Shows a run's progress until it ends, and then what is made of it. It stops asking once the page has moved on.
 * @param {string} book
 * @param {string} id
 * @param {(path: string) => Promise<import("./dom.js").Child[]>} show Is given the run's path in the API.
 */
export function watch(book, id, show) {
  const path = runPath(book, id);
  const view = el("div", { class: "stack" });
  const bar = el("progress", { "aria-label": "Progress" });
  const count = el("span", { class: "muted" }, "Starting…");
  const cancel = () => post(`${path}/cancel`).catch(error => { count.textContent = error.message; });
  const progress = el("div", { class: "card", role: "status" },
    el("div", { class: "row middle" }, bar, count, el("button", { onclick: cancel }, "Cancel")));

  return load(view, async () => {
    /** @type {Run} */
    let run = await get(`${path}/status?waitMs=300`);
    while (run.state === "running") {
      if (run.total > 0) {
        bar.value = run.done / run.total;
        count.textContent = `${run.done} of ${run.total}`;
      }
      run = await get(`${path}/status?waitMs=400`);
      if (!view.isConnected) return null;
    }
    if (run.state !== "completed") throw Object.assign(new Error(run.error ?? "The run was cancelled."), { problems: run.problems });
    return show(path);
  }, progress);
}

/**
 * A page that starts a run of some kind, and shows the latest.
 * @param {import("./api.js").Route} route
 * @param {string} kind
 * @param {{heading: HTMLElement, controls: HTMLElement, request: () => object}} page
 * @param {Parameters<typeof watch>[2]} results
 */
export async function runPage({ book, query }, kind, { heading, controls, request }, results) {
  /** @type {Run[]} */
  const runs = await get(`books/${book}/runs`);
  const job = query.get("job") ?? runs.find(run => run.kind === kind && run.state === "completed")?.id;
  const status = el("div", { class: "stack" });
  const begin = () => start(status, `books/${book}/${kind}`, request, id => address(book, kind, { job: id }));
  return [
    el("div", { class: "row apart" }, heading, form(begin, controls, submitButton("Work it out"))),
    status,
    job ? watch(book, job, results) : panel(empty("It has not been worked out yet.")),
  ];
}

/** @param {string} path Of a run in the API. @param {string} table The one that is offered as CSV. */
export function reportLinks(path, table) {
  const report = `api/v1/${path}/report`;
  return muted("Report: ", anchor("HTML", `${report}?format=html`), " · ", anchor("Excel", `${report}?format=xlsx`), " · ", csvLink(`${path}/tables/${table}`));
}

/** @param {Run} run */
export const describe = run =>
  `${run.asOf} · ${run.official ? "official" : "trial"} · ${level(run.confidence)}, ${run.horizon}-day · ${run.model} · version ${run.version}`;

/** Who made a run, and when. @param {Run} run */
export const authorship = run => `${run.startedBy === "schedule" ? "Scheduled" : `By ${run.startedBy}`} at ${moment(run.startedAt)}`;
