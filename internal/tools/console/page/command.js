// The command form: check, confirm, send once, show the response.

import { byId, html, setText } from "./dom.js";

/** @typedef {import("./frame.js").Catalog} Catalog */
/** @typedef {import("./frame.js").CommandEntry} CommandEntry */

/**
 * The request and its result are declared for the server in command.go.
 * @typedef {object} CommandRequest
 * @property {number} service
 * @property {string} name
 * @property {{name: string, value: string}[]} arguments
 * @property {string} [confirmed] the ticket from the check; without one, nothing is sent
 */
/** @typedef {{ticket?: string, succeeded: boolean, lines: import("./frame.js").LogLine[]}} CommandResult */

const form = byId("command-form", HTMLFormElement);
const menu = byId("command-name", HTMLSelectElement);
const fields = byId("command-arguments", HTMLElement);
const sendButton = byId("command-send", HTMLButtonElement);
const resultBox = byId("command-result", HTMLElement);
const dialog = byId("confirm", HTMLDialogElement);

/** @type {Catalog[]} by the service's index */
const catalogs = [];
/** @type {{catalog: Catalog, command: CommandEntry} | undefined} */
let chosen;
/** @type {CommandRequest | null} the one that the dialog asks about */
let unconfirmed = null;

/**
 * @param {Catalog} catalog
 * @param {CommandEntry} command
 */
function keyOf(catalog, command) {
  return `${catalog.name}/${command.name}`;
}

/** @param {Catalog} catalog */
function menuGroup(catalog) {
  const options = catalog.commands.map((command) => html("option", { value: keyOf(catalog, command) }, command.name));
  return html("optgroup", { label: catalog.name }, ...options);
}

/**
 * Keeps the choice, and what has been typed, if that command is still offered.
 * @param {Catalog} catalog
 */
export function setCommands(catalog) {
  catalogs[catalog.index] = catalog;
  const before = menu.value;
  const groups = catalogs.filter(({ commands }) => commands.length > 0).map(menuGroup);
  menu.replaceChildren(html("option", { value: "" }, "Choose a command"), ...groups);
  menu.value = before;
  const stillChosen = before !== "" && menu.selectedIndex >= 0;
  if (!stillChosen) {
    menu.value = "";
    choose();
  }
}

/** @param {{name: string, accepts: string}} argument */
function argumentField({ name, accepts }) {
  const placeholder = accepts.replace("a whole number from ", "");
  return html("label", {}, name, html("input", { name, required: "", title: accepts, placeholder }));
}

function choose() {
  const offered = catalogs.flatMap((catalog) => catalog.commands.map((command) => ({ catalog, command })));
  chosen = offered.find(({ catalog, command }) => keyOf(catalog, command) === menu.value);
  setText(byId("command-description", HTMLElement), chosen?.command.description ?? "");
  fields.replaceChildren(...(chosen?.command.arguments ?? []).map(argumentField));
  sendButton.disabled = !chosen;
  resultBox.replaceChildren();
}

/** The URL is not relative because fetch refuses one with a password, which the page's own may have. */
function commandURL() {
  const folder = location.pathname.replace(/[^/]*$/, "");
  return `${location.origin}${folder}command`;
}

/**
 * Returns the result, or null after showing why there is none.
 * @param {CommandRequest} request
 * @returns {Promise<CommandResult | null>}
 */
async function post(request) {
  sendButton.disabled = true;
  let failure;
  try {
    const response = await fetch(commandURL(), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
    });
    if (response.ok) return await response.json();
    failure = await response.text();
  } catch {
    const fate = request.confirmed ? "The command may or may not have been executed." : "Nothing was sent.";
    failure = `The console did not answer. ${fate}`;
  } finally {
    sendButton.disabled = !chosen;
  }
  resultBox.replaceChildren(html("p", { class: "critical" }, failure));
  return null;
}

async function checkAndAsk() {
  if (!chosen) return;
  const { catalog, command } = chosen;
  const typed = [...fields.querySelectorAll("input")].map(({ name, value }) => ({ name, value }));
  const request = { service: catalog.index, name: command.name, arguments: typed };
  resultBox.replaceChildren();
  const checked = await post(request);
  if (!checked) return;

  unconfirmed = { ...request, confirmed: checked.ticket };
  const argumentLines = typed.map(({ name, value }) => `  ${name} = ${value}`);
  setText(byId("confirm-title", HTMLElement), `Send to ${catalog.name}?`);
  setText(byId("confirm-text", HTMLElement), [command.name, ...argumentLines].join("\n"));
  dialog.showModal();
}

async function sendConfirmed() {
  const request = unconfirmed;
  unconfirmed = null; // A second click finds nothing to send.
  dialog.close();
  if (!request) return;
  const result = await post(request);
  if (!result) return;

  const responseClass = result.succeeded ? "dot good" : "dot critical";
  const paragraphs = result.lines.map(({ kind, text }) =>
    html("p", { class: kind === "response" ? responseClass : "muted" }, text));
  resultBox.replaceChildren(...paragraphs.reverse()); // The response comes last, and is shown first.
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  checkAndAsk();
});
byId("confirm-yes", HTMLButtonElement).onclick = sendConfirmed;
byId("confirm-no", HTMLButtonElement).onclick = () => dialog.close();
menu.onchange = choose;
choose();
