import { address, call, get, may, refresh } from "./api.js";
import { alarm, anchor, card, choices, el, empty, field, form, load, muted, submitButton, table, tall, title } from "./dom.js";
import { moment } from "./format.js";

const mostRuns = 300;

/** @param {import("./api.js").Route} route */
export async function scheduleView(route) {
  const { book, roles = [] } = route;
  const readsAll = roles.some(role => role.startsWith("*:") || role.toLowerCase().startsWith(`${book}:`));
  /** @type {[Schedule | null, Official]} */
  const [schedule, official] = await Promise.all([readsAll ? get(`books/${book}/schedule`) : null, get(`books/${book}/official`)]);
  return [
    official.alert && alarm(official.alert.message),
    title("The official run", "One figure of record for each day, on the book's own model and confidence."),
    readsAll && card("Schedule", el("p", { role: "status" }, inWords(schedule)), may(route, "writer") && scheduleForm(book, schedule)),
    card("Official runs", official.runs.length === 0 ? empty("There is none yet.") : tall(table(official.runs.slice(0, mostRuns), [
      ["Date", run => anchor(run.asOf, address(book, "firm", { run: run.run }))],
      ["Version", run => run.version, "number wide"],
      ["By", run => run.by],
      ["At", run => moment(run.at), "wide"],
      ["Note", run => [run.superseded && muted("Superseded"), run.restatement && `Restated: ${run.restatement}`], "words"],
    ]))),
  ];
}

/** @param {Schedule | null} schedule */
function inWords(schedule) {
  if (!schedule) return "There is no schedule, so a writer makes each official run.";
  const { at, timeZone, deadline, previousDay } = schedule;
  const waiting = deadline ? `waits until ${deadline.slice(0, 5)} for the closes of ${previousDay ? "the day before" : "that day"}` : "doesn't wait for closes";
  return `It starts each day at ${at.slice(0, 5)}, ${timeZone} time, and ${waiting}.`;
}

/** @param {string} book @param {Schedule | null} schedule */
function scheduleForm(book, schedule) {
  const path = `books/${book}/schedule`;
  const ownZone = schedule?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const at = el("input", { type: "time", required: true, value: schedule?.at.slice(0, 5) ?? "18:30" });
  const deadline = el("input", { type: "time", value: schedule ? schedule.deadline?.slice(0, 5) : "21:00" });
  const zone = el("select", { class: "models" }, choices([...new Set(["UTC", ownZone, ...Intl.supportedValuesOf("timeZone")])], ownZone));
  const previousDay = el("input", { type: "checkbox", checked: schedule?.previousDay ?? false });
  const status = el("div", { class: "stack tight" });
  const wanted = () => ({
    at: `${at.value}:00`,
    timeZone: zone.value,
    deadline: deadline.value ? `${deadline.value}:00` : null,
    previousDay: previousDay.checked,
    request: schedule?.request ?? null,
  });
  return [
    form(() => load(status, () => call("PUT", path, wanted()).then(refresh)),
      field("Start at", at), field("Wait for closes until", deadline), field("Time zone", zone),
      el("label", { class: "check" }, previousDay, "For the day before"),
      submitButton("Set the schedule"),
      schedule && el("button", { type: "button", onclick: () => load(status, () => call("DELETE", path).then(refresh)) }, "End it")),
    status,
  ];
}
