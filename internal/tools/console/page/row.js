// One value of a data product, which the table lists and a plot follows.

/**
 * @typedef {object} Row
 * @property {string} key stays the same when its service restarts
 * @property {string} name
 * @property {string} unit
 * @property {string} description
 * @property {string} service
 * @property {number} serviceIndex
 * @property {string} searchText in lower case
 * @property {import("./frame.js").Value | undefined} value the latest, if any has come
 * @property {number} at when that was sent, in Unix milliseconds
 * @property {number} period the usual milliseconds between values, or 0 until that is known
 * @property {boolean} fromBeforeRestart no value has come since its service described itself
 */

// Values that are closer than this, in milliseconds, say nothing of the period.
const shortestPeriod = 50;

/**
 * Gives a row its latest value. Its period rises at once and falls slowly, so a burst does not make it look stale.
 * @param {Row} row
 * @param {import("./frame.js").Value} value
 * @param {number} at
 */
export function setValue(row, value, at) {
  const gap = at - row.at;
  if (row.value && gap > shortestPeriod) row.period = Math.max(gap, 0.8 * row.period);
  row.value = value;
  row.at = at;
  row.fromBeforeRestart = false;
}

/**
 * Returns the age at which a value is stale: three of its usual periods, and at least 5 s.
 * @param {Row} row
 */
export function staleAfter(row) {
  return Math.max(5000, 3 * row.period);
}
