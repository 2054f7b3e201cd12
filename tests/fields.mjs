// Prints each field of the JSON on standard input as a line, path=value, with [] for any item of a list.
import { readFileSync } from "node:fs";
import { stdout } from "node:process";

/** @type {(node: unknown, path: string) => string[]} */
const lines = (node, path) => {
  if (Array.isArray(node)) return node.flatMap((item) => lines(item, `${path}[]`));
  if (node === null || typeof node !== "object") return [`${path}=${JSON.stringify(node)}`];
  return [path, ...Object.entries(node).flatMap(([name, value]) => lines(value, `${path}.${name}`))];
};

stdout.write([...new Set(lines(JSON.parse(readFileSync(0, "utf8")), ""))].filter(Boolean).join("\n") + "\n");
