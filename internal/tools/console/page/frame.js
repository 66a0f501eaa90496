// The types of what the server sends. This module has no code, and no browser loads it.
// Most are declared for the server in frame.go, catalog.go and log.go.

/**
 * All that has changed since the last frame.
 * @typedef {object} Frame
 * @property {Catalog[]} [catalogs]
 * @property {Service[]} [states]
 * @property {Product[]} [products]
 * @property {LogLine[]} [log]
 */

/**
 * @typedef {object} Catalog
 * @property {number} index
 * @property {string} name
 * @property {ProductEntry[]} products
 * @property {CommandEntry[]} commands
 */

/** @typedef {{id: number, description?: string, names: string[] | null, units: string[]}} ProductEntry */
/** @typedef {{name: string, description: string, arguments: {name: string, accepts: string}[]}} CommandEntry */
/** @typedef {{time: number, service: string, kind: string, text: string, alert?: boolean}} LogLine */

/**
 * The keys of a product and its values are short because a frame has thousands.
 * @typedef {object} Product
 * @property {number} s the service's index
 * @property {number} i the product's id
 * @property {number} a its age in milliseconds
 * @property {Value[]} v
 */

/**
 * @typedef {object} Value
 * @property {string} t what is shown
 * @property {string} [r] the raw value, if that is not what is shown
 * @property {string} [n] the number to plot, if what is shown is a label
 * @property {boolean} [x] it is text, which cannot be plotted
 * @property {number} [l] its LimitState
 */

/**
 * @typedef {object} Service
 * @property {number} index
 * @property {string} address
 * @property {string} [failure] why it cannot be reached
 * @property {Status} [status] absent until it has answered
 * @property {Link} [link] only of a bridge
 * @property {History} [history] only of a parameter store
 */

// The rest are the parts of the API's messages that the page reads. Their 64-bit numbers are strings.

/**
 * @typedef {object} Status a DescribeResponse
 * @property {string} name
 * @property {string} instanceId
 * @property {string} uptime such as "1.5s"
 * @property {string[]} warnings
 * @property {{direction: string, records: string}[]} connectors
 * @property {WireStatus[]} wires
 */

/**
 * @typedef {object} WireStatus
 * @property {string} connector
 * @property {string} selection
 * @property {string} address
 * @property {string} peer
 * @property {string} peerInstanceId
 * @property {string} state
 * @property {string} error
 * @property {Counts} counts
 */

/** @typedef {Record<"offered" | "acknowledged" | "held" | "dropped" | "expired" | "unknown", string>} Counts */

/**
 * @typedef {object} Link a GetLinkStatusResponse
 * @property {string} port
 * @property {boolean} open
 * @property {boolean} down
 * @property {boolean} silent
 * @property {string} error
 * @property {string} hint
 * @property {string} recordError
 * @property {string} frames
 * @property {string} discardedBytes
 * @property {string} crcFailures
 * @property {string} oversizeFrames
 * @property {string} timeouts
 * @property {string} withheldTelecommands
 * @property {string} reopens
 * @property {string} missedByClients
 * @property {string} malformedFrames
 * @property {Counts} counts
 * @property {APIDStatus[]} apids
 */

/** @typedef {{apid: number, packets: string, rate: number, missing: string, repeated: string}} APIDStatus */

/** @typedef {{current: TableSummary, entries: HistoryEntry[]}} History a ListHistoryResponse */
/** @typedef {{number: string, time: string, current: boolean, summary: TableSummary}} HistoryEntry */
/** @typedef {{bytes: number, version: number, crc: number, crcValid: boolean}} TableSummary */

export {};
