// Prints each field of the JSON on standard input as a line, path=value, with [] for any item of a list.
import { stdin, stdout } from "node:process";
import { json } from "node:stream/consumers";

/** @type {(node: unknown, path: string) => string[]} */
const lines = (node, path) => {
  if (Array.isArray(node)) return node.flatMap((item) => lines(item, `${path}[]`));
  if (node === null || typeof node !== "object") return [`${path}=${JSON.stringify(node)}`];
  return [path, ...Object.entries(node).flatMap(([name, value]) => lines(value, `${path}.${name}`))];
};

stdout.write([...new Set(lines(await json(stdin), ""))].filter(Boolean).join("\n") + "\n");
