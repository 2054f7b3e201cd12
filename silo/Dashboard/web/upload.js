import { address, call, get, post } from "./api.js";
import { choices, confirmation, el, field, fill, form, load, muted, notes, panel, table, title, withdrawOnEdit } from "./dom.js";
import { short } from "./format.js";

/** @typedef {{path: string, file: File, folder?: HTMLSelectElement}} Picked */

const mostListed = 300;

export async function uploadView() {
  /** @type {Picked[]} */
  let picked = [];
  const name = el("input", { required: true, maxlength: 64, pattern: "[A-Za-z0-9][\\w.\\-]*", title: "Letters, digits, dashes, dots and underscores" });
  const proxy = el("input", { placeholder: "None", title: "A price series that stands in for prices that start late or are missing" });
  const volatility = el("input", { placeholder: "None", size: 8, title: "The series that moves the volatility of the options that name none" });
  const spread = el("input", { placeholder: "None", size: 8, title: "The credit spread of the bonds that name none" });
  const sizeBy = el("select", {}, el("option", { value: "" }, "As the book says"), choices(["quantity", "value"]));
  const publish = el("button", { class: "primary", disabled: true }, "Publish and run");
  const list = el("div", { class: "stack tall" });
  const outcome = el("div", { class: "stack" });

  /** @param {Picked[]} files */
  async function take(files) {
    const isZippedBook = files.length === 1 && /\.zip$/i.test(files[0].path);
    const isFolder = files[0]?.path.includes("/");
    if (isZippedBook || isFolder) name.value ||= guessName(files[0].path);
    picked = isZippedBook ? files : await withFolderMenus(files);
    const holdings = picked.find(item => item.folder?.value === "holdings");
    if (holdings) name.value ||= guessName(holdings.path.replace(/\.\w+$/, ""));
    publish.disabled = picked.length === 0;
    fill(list, table(picked.slice(0, mostListed), [
      ["File", item => item.path],
      ["Holds", item => item.folder],
      ["Bytes", item => short(item.file.size), "number"],
    ]));
    fill(outcome);
  }

  async function send() {
    const body = new FormData();
    for (const { path, file, folder } of picked) {
      const isMarket = folder && folder.value !== "holdings";
      body.append("files", file, isMarket ? `market/${folder.value}/${path}` : path);
    }
    const options = Object.entries({ proxy, spread, volatility, sizeBy }).map(([key, input]) => [key, input.value.trim()]).filter(([, value]) => value);
    const path = `books/${encodeURIComponent(name.value)}?${new URLSearchParams(options)}`;
    /** @type {Version[]} */
    const books = await get("books");
    const exists = books.some(({ book }) => book === name.value.toLowerCase());
    const lost = exists ? (await call("PUT", `${path}&dryRun=true`, body)).warnings : null;
    if (!lost) return publishAndRun(path, body);
    withdrawOnEdit(outcome);
    return confirmation(outcome, notes(lost), "Publish anyway", () => publishAndRun(path, body));
  }

  return [
    title("Upload a book", "A name that exists gets a new version. The old ones are kept. For a day's closes and trades, see Changes."),
    panel(
      dropZone(take),
      list,
      form(() => load(outcome, send), field("Name", name), field("Proxy", proxy), field("Spread", spread), field("Volatility", volatility),
        field("Size by", sizeBy), publish),
      outcome),
  ];
}

/** The book is published even if no run can start. @param {string} path @param {FormData} body */
async function publishAndRun(path, body) {
  const { book } = await call("PUT", path, body);
  const run = await post(`books/${book}/runs`).catch(() => null);
  location.assign(address(book, "firm", { run: run?.id }));
  return null;
}

/** A book's name from that of its folder or zip. @param {string} path */
const guessName = path => path.split("/")[0].replace(/\.zip$/i, "").replace(/[^\w.-]+/g, "-");

/** What a market file holds, going by its name. @param {string} name */
function guessFolder(name) {
  if (/quotedata|chain/i.test(name)) return "options";
  if (/^BAML|spread/i.test(name)) return "spreads";
  if (/^DFII/i.test(name)) return "real";
  if (/^(SOFR|CPI)/i.test(name)) return "fixings";
  if (/fx|ecb|=X/i.test(name)) return "fx";
  if (/^[A-Z]{3}\.|curve|treasury|^DGS/.test(name) && !/^(BTC|ETH)/.test(name)) return "curves";
  if (/vix|vol/i.test(name)) return "vols";
  return "prices";
}

/** Whether a file starts like a list of holdings. The user can correct the guess. @param {Picked} item */
async function looksLikeHoldings({ path, file }) {
  const start = await file.slice(0, 4000).text();
  return /holding|position|portfolio|statement|\.xml$/i.test(path) || /\b(quantity|qty|shares|market value|local value)\b/i.test(start);
}

/** A file without a folder needs to be told what it holds. @param {Picked[]} files @returns {Promise<Picked[]>} */
async function withFolderMenus(files) {
  const isLoose = (/** @type {Picked} */ item) => !/^((positions|instruments|portfolios)\.|book\.json$)/i.test(item.path) && !item.path.includes("/");
  const hasPositions = files.some(item => /^positions\./i.test(item.path));
  const guesses = await Promise.all(files.map(item => isLoose(item) && !hasPositions && looksLikeHoldings(item)));
  return files.map((item, i) => {
    if (!isLoose(item)) return item;
    const guess = guesses.indexOf(true) === i ? "holdings" : guessFolder(item.path);
    const folders = choices(["holdings", "prices", "fx", "curves", "vols", "spreads", "real", "fixings", "options"], guess);
    return { ...item, folder: el("select", { "aria-label": `What ${item.path} holds` }, folders) };
  });
}

/** @param {(files: Picked[]) => void} take */
function dropZone(take) {
  const zone = el("div", { class: "drop" },
    el("strong", {}, "Drop a book here: its folder, a zip of it, or its files"),
    muted("The least is a file of holdings, such as a broker's export, and a file of prices. Both are read as they come."),
    el("div", { class: "row" },
      filePicker("Choose files", { multiple: true }, take),
      filePicker("Choose a folder", { webkitdirectory: true }, take)));
  zone.addEventListener("dragover", event => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", async event => {
    event.preventDefault();
    zone.classList.remove("over");
    const found = await Promise.all([...event.dataTransfer?.items ?? []].map(droppedFiles));
    take(found.flat());
  });
  return zone;
}

/** @param {string} text @param {object} attributes @param {(files: Picked[]) => void} take */
function filePicker(text, attributes, take) {
  const input = el("input", { type: "file", hidden: true, ...attributes });
  input.addEventListener("change", () => {
    take([...input.files ?? []].map(file => ({ path: file.webkitRelativePath || file.name, file })));
    input.value = "";
  });
  return [input, el("button", { onclick: () => input.click() }, text)];
}

/** The item can be read only during the drop, so nothing is awaited first. @param {DataTransferItem} item @returns {Promise<Picked[]>} */
async function droppedFiles(item) {
  const entry = item.webkitGetAsEntry();
  if (entry) return filesOf(entry);
  const file = item.getAsFile();
  return file ? [{ path: file.name, file }] : [];
}

/** A file, or all the files in and under a folder. @param {FileSystemEntry} entry @returns {Promise<Picked[]>} */
async function filesOf(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }

  // A folder gives its entries in batches, and ends with an empty one.
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const nextBatch = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  const found = [];
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    found.push(...await Promise.all(batch.map(filesOf)));
  }
  return found.flat();
}
