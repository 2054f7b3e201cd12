// The HTTP API, and the page's own addresses.

/** @typedef {{book: string, view: string, query: URLSearchParams, roles?: string[]}} Route */

/**
 * Sends a form as it is and any other body as JSON. A refusal is thrown, with the server's problems.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @param {Record<string, string>} headers
 * @returns {Promise<any>}
 */
export async function call(method, path, body, headers = {}) {
  const request = body === undefined || body instanceof FormData
    ? { method, headers, body }
    : { method, headers: { "Content-Type": "application/json", ...headers }, body: JSON.stringify(body) };
  const response = await fetch(`api/v1/${path}`, request).catch(() => null);
  if (!response) throw new Error("The server can't be reached. Check that it is running, and try again.");

  const answer = await response.json().catch(() => null);
  if (response.ok) return answer;
  if (response.status === 401 && !headers.Authorization) dispatchEvent(new Event("signedout"));
  throw Object.assign(new Error(answer?.detail ?? `The server answered ${response.status}.`), { problems: answer?.problems ?? [] });
}

/** @param {string} path */
export const get = path => call("GET", path);

/** @param {string} path @param {object} body */
export const post = (path, body = {}) => call("POST", path, body);

/** @param {string} book @param {string} id */
export const runPath = (book, id) => `books/${book}/runs/${encodeURIComponent(id)}`;

/** @param {string} book @param {string} id @returns {Promise<Run>} */
export const runStatus = (book, id) => get(`${runPath(book, id)}/status`);

/** A book's VaR runs of the whole firm that have not failed, newest first. @param {string} book */
export async function firmRuns(book) {
  /** @type {Run[]} */
  const runs = await get(`books/${book}/runs`);
  return runs.filter(run => run.kind === "run" && run.portfolio === null && ["completed", "running"].includes(run.state));
}

/**
 * The run that a book's pages show unless another is chosen: the latest day's official one, and without any the latest trial.
 * @param {Run[]} runs Newest first.
 */
export function usualRun(runs) {
  const official = runs.filter(run => run.official && run.state === "completed");
  return official.toSorted((a, b) => b.asOf.localeCompare(a.asOf))[0] ?? runs[0];
}

/**
 * Whether the user has a role on the book, or on a part of it. The server decides; this only spares them forms that it would refuse.
 * @param {Route} route @param {string} role
 */
export function may({ book, roles = [] }, role) {
  const isOfBook = (/** @type {string} */ held) => ["*", book].includes(held.split(/[/:]/)[0].toLowerCase());
  return roles.some(held => isOfBook(held) && (held.endsWith(":writer") || held.endsWith(`:${role}`)));
}

/** Draws the page again, after a change. */
export function refresh() {
  dispatchEvent(new Event("refresh"));
  return null;
}

/** @returns {Route} */
export function currentRoute() {
  const [path, search] = location.hash.slice(2).split(/\?(.*)/);
  const [first, book, view] = path.split("/");
  const query = new URLSearchParams(search);
  if (first === "books" && book) return { book: encodeURIComponent(book), view: view || "firm", query };
  return { book: "", view: first, query };
}

/** The address of a book's view. @param {string} book @param {string} view @param {Record<string, string | null | undefined>} query */
export function address(book, view, query = {}) {
  const given = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    if (value) given.set(name, value);
  }
  const path = `#/books/${book}/${view}`;
  return given.size > 0 ? `${path}?${given}` : path;
}

/** Keeps a choice in the address, without a new step in the history. @param {Record<string, string | null>} changes */
export function remember(changes) {
  const { book, view, query } = currentRoute();
  history.replaceState(null, "", address(book, view, { ...Object.fromEntries(query), ...changes }));
}
