const wholeNumbers = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0, signDisplay: "negative" });
const signedNumbers = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0, signDisplay: "exceptZero" });
const shortNumbers = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const preciseNumbers = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 5 });
const smallNumbers = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
const exactNumbers = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 17 });

/** @typedef {number | null | undefined} Maybe */

/** An amount to the unit. @param {Maybe} value */
export const money = value => value == null ? "" : wholeNumbers.format(value);

/** A change, with its sign. @param {Maybe} value */
export const signed = value => value == null ? "" : signedNumbers.format(value);

/** For an axis: 1.2M. @param {number} value */
export const short = value => shortNumbers.format(value);

/** For an axis that doesn't start at zero: 1.234M. @param {number} value */
export const precise = value => preciseNumbers.format(value);

/** A moment in UTC, to the minute. @param {string | undefined} time */
export const moment = time => time ? `${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC` : "";

/** With as many decimals as its size calls for. @param {Maybe} value */
export const number = value => value == null ? "" : (Math.abs(value) >= 1000 ? wholeNumbers : smallNumbers).format(value);

/** With every digit, so that it reads back as the same number. @param {number} value */
export const exact = value => exactNumbers.format(value);

/** @param {Maybe} share */
export const percent = (share, digits = 1) => share == null ? "" : `${(100 * share).toFixed(digits).replace(/^-(0(\.0+)?)$/, "$1")}%`;

/** A confidence level, with only the decimals that it has: 99% or 97.5%. @param {number} confidence */
export const level = confidence => `${Number((100 * confidence).toFixed(4))}%`;
