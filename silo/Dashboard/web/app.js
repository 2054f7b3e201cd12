// The header, the theme, and the way from an address to its view.
import { address, call, currentRoute, get } from "./api.js";
import { backtestView } from "./backtest.js";
import { capitalView } from "./capital.js";
import { changesView } from "./changes.js";
import { redraw } from "./charts.js";
import { clusterView } from "./cluster.js";
import { choices, el, empty, fill, load, navLink } from "./dom.js";
import { firmView } from "./firm.js";
import { frtbView } from "./frtb.js";
import { fundView } from "./fund.js";
import { historyView } from "./history.js";
import { limitsView } from "./limits.js";
import { portfolioView } from "./portfolio.js";
import { replayView } from "./replay.js";
import { scheduleView } from "./schedule.js";
import { signInView } from "./signin.js";
import { stressView } from "./stress.js";
import { tradeView } from "./trade.js";
import { uploadView } from "./upload.js";

/** @type {Record<string, (route: import("./api.js").Route) => Promise<import("./dom.js").Child[]>>} */
const views = {
  firm: firmView,
  portfolio: portfolioView,
  trade: tradeView,
  backtest: backtestView,
  replay: replayView,
  history: historyView,
  limits: limitsView,
  stress: stressView,
  capital: capitalView,
  fund: fundView,
  frtb: frtbView,
  changes: changesView,
  schedule: scheduleView,
  upload: uploadView,
  cluster: clusterView,
};

const bookPages = {
  firm: "Firm", limits: "Limits", stress: "Stress", fund: "Funds", frtb: "FRTB", capital: "Capital", changes: "Changes", schedule: "Schedule",
};

const root = document.documentElement;
const [header, main] = ["header", "main"].map(tag => /** @type {HTMLElement} */ (document.querySelector(tag)));
const brand = () => el("a", { class: "brand", href: "#/" }, el("img", { src: "app/icon.svg", alt: "", width: 18, height: 18 }), "RiskGrid");
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function applyTheme() {
  root.dataset.theme = localStorage.getItem("theme") ?? (prefersDark.matches ? "dark" : "light");
  redraw();
}

function switchTheme() {
  localStorage.setItem("theme", root.dataset.theme === "dark" ? "light" : "dark");
  applyTheme();
}

/** @param {boolean} isSignedIn */
function setSignedIn(isSignedIn) {
  root.toggleAttribute("data-signed-in", isSignedIn);
  show();
}

async function signOut() {
  await call("DELETE", "session");
  setSignedIn(false);
}

/** @param {string} book @param {string} view @param {string[]} books @param {Session} session */
function showHeader(book, view, books, session) {
  const picker = el("select", { "aria-label": "Book", onchange: () => location.assign(address(picker.value, "firm")) }, choices(books, book));
  const here = [...Object.keys(bookPages), "upload", "cluster"].includes(view) ? view : "firm";
  fill(header,
    brand(),
    books.length > 0 && picker,
    el("nav", { "aria-label": "Main" },
      book !== "" && Object.entries(bookPages).map(([to, text]) => navLink(text, address(book, to), to === here)),
      navLink("Upload", "#/upload", view === "upload"),
      navLink("Cluster", "#/cluster", view === "cluster")),
    el("div", { class: "row end" },
      el("button", { "aria-label": "Switch between light and dark", title: "Light or dark", onclick: switchTheme }, "◐"),
      session.canSignOut && el("button", { title: session.user, onclick: signOut }, "Sign out")));
}

/** @param {import("./api.js").Route} route */
async function page(route) {
  /** @type {[Session, {book: string}[]]} */
  const [session, latest] = await Promise.all([get("session"), get("books")]);
  const books = latest.map(version => version.book);
  const lastOpened = books.find(name => name === sessionStorage.getItem("book"));
  const book = route.book || lastOpened || books[0] || "";
  sessionStorage.setItem("book", book);
  showHeader(book, route.view, books, session);
  if (route.view === "") {
    location.replace(book ? address(book, "firm") : "#/upload");
    return null;
  }

  document.title = [route.query.get("id"), route.book, "RiskGrid"].filter(Boolean).join(" · ");
  return Object.hasOwn(views, route.view) ? views[route.view]({ ...route, roles: session.roles }) : empty("There is no such page. Choose one above.");
}

function show() {
  if (root.hasAttribute("data-signed-in")) {
    load(main, () => page(currentRoute()));
  } else {
    fill(header, brand());
    load(main, async () => signInView(() => setSignedIn(true)), null);
  }
}

addEventListener("hashchange", () => {
  show();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
addEventListener("refresh", show);
addEventListener("signedout", () => setSignedIn(false));
prefersDark.addEventListener("change", applyTheme);
applyTheme();
show();
