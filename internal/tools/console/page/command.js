// The command form: check, confirm, send once, show the response.

import { byId, html, setText } from "./dom.js";

const [form, choice, fields, button, result, dialog] =
  ["command-form", "command-name", "command-arguments", "command-send", "command-result", "confirm"].map(byId);
const catalogs = [];
let chosen = null;
let awaiting = null; // the request that the dialog asks about

const keyOf = (catalog, command) => `${catalog.name}/${command.name}`;

export function setCommands(catalog) {
  catalogs[catalog.index] = catalog;
  const before = choice.value;
  choice.replaceChildren(html("option", { value: "" }, "Choose a command"),
    ...catalogs.filter((c) => c.commands.length).map((c) =>
      html("optgroup", { label: c.name }, ...c.commands.map((command) => html("option", { value: keyOf(c, command) }, command.name)))));
  choice.value = before;
  if (choice.selectedIndex < 0 || !before) {
    choice.value = "";
    choose();
  }
}

function choose() {
  chosen = catalogs.flatMap((catalog) => catalog.commands.map((command) => ({ catalog, command })))
    .find(({ catalog, command }) => keyOf(catalog, command) === choice.value);
  setText(byId("command-description"), chosen?.command.description ?? "");
  fields.replaceChildren(...(chosen?.command.arguments ?? []).map(({ name, accepts }) =>
    html("label", {}, name, html("input", { name, required: "", title: accepts, placeholder: accepts.replace("a whole number from ", "") }))));
  button.disabled = !chosen;
  result.replaceChildren();
}

// Returns the answer, or null after showing why there is none.
async function post(request) {
  button.disabled = true;
  let failure;
  try {
    const response = await fetch(`${location.origin}${location.pathname.replace(/[^/]*$/, "")}command`,
      { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) });
    if (response.ok) return await response.json();
    failure = await response.text();
  } catch {
    failure = `The console did not answer. ${request.confirmed ? "The command may or may not have been executed." : "Nothing was sent."}`;
  } finally {
    button.disabled = !chosen;
  }
  result.replaceChildren(html("p", { class: "critical" }, failure));
  return null;
}

form.onsubmit = async (event) => {
  event.preventDefault();
  const { catalog, command } = chosen;
  const request = {
    service: catalog.index, name: command.name,
    arguments: [...fields.querySelectorAll("input")].map(({ name, value }) => ({ name, value })),
  };
  result.replaceChildren();
  const checked = await post(request);
  if (!checked) return;
  awaiting = { ...request, confirmed: checked.ticket };
  setText(byId("confirm-title"), `Send to ${catalog.name}?`);
  setText(byId("confirm-text"), [command.name, ...request.arguments.map(({ name, value }) => `  ${name} = ${value}`)].join("\n"));
  dialog.showModal();
};

byId("confirm-yes").onclick = async () => {
  const request = awaiting;
  awaiting = null; // A second click finds nothing to send.
  dialog.close();
  const answer = request && (await post(request));
  if (!answer) return;
  result.replaceChildren(...answer.lines.reverse().map((line) =>
    html("p", { class: line.kind === "response" ? `dot ${answer.succeeded ? "good" : "critical"}` : "muted" }, line.text)));
};
byId("confirm-no").onclick = () => dialog.close();
choice.onchange = choose;
choose();
