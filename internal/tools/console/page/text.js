// Words for numbers and times, and the search of text.

const minute = 60;
const hour = 60 * minute;
const day = 24 * hour;

/**
 * Returns a whole number exactly, such as "12,345".
 * @param {string | number | undefined} n
 */
export function count(n) {
  return BigInt(n ?? 0).toLocaleString("en-US");
}

/**
 * Returns a number roughly, such as "0.5", "12k" or "1.2M".
 * @param {number} x
 */
export function brief(x) {
  if (x >= 1e6) return `${(x / 1e6).toFixed(1)}M`;
  if (x >= 1e4) return `${Math.round(x / 1e3)}k`;
  if (x >= 9.95 || Number.isInteger(x)) return `${Math.round(x)}`;
  return x.toFixed(1);
}

/** @param {number} milliseconds */
export function duration(milliseconds) {
  const seconds = Math.floor(milliseconds / 1000);
  if (seconds < 2 * minute) return `${seconds} s`;
  if (seconds < 2 * hour) return `${Math.floor(seconds / minute)} min`;
  if (seconds < 2 * day) return `${Math.floor(seconds / hour)} h`;
  return `${Math.floor(seconds / day)} d`;
}

/**
 * Turns "2025-01-31T12:00:00.123Z" into "2025-01-31 12:00:00".
 * @param {string} isoTime
 */
export function dateAndTime(isoTime) {
  return isoTime.slice(0, 19).replace("T", " ");
}

/**
 * Returns a test of whether a text has every word of a search.
 * @param {string} search
 * @returns {(lowerCaseText: string) => boolean}
 */
export function matcher(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (lowerCaseText) => words.every((word) => lowerCaseText.includes(word));
}
