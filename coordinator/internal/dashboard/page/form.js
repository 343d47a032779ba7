// The form for a new job, which shows how its file would be read before it is submitted.

import { inControls, labelOf, reveal } from "./controls.js";
import { $, all, element, say, setText, showTerms, whileDisabled } from "./dom.js";
import { Unreachable, ask } from "./session.js";
import { count, number } from "./words.js";

const form = $("#upload form");
const LISTS = ["require", "exclude"]; // of names with commas between them, which the API takes one by one
let edits = 0; // so that only the answer about the latest state of the form is shown

// checkFiles fails for a file that has been saved since it was chosen, because a browser then refuses to read it.
async function checkFiles() {
  for (const input of all("[type=file]", form)) {
    const [file] = input.files;
    if (file && !(await file.slice(0, 1).arrayBuffer().catch(() => null))) {
      input.value = "";
      throw new Error(`${JSON.stringify(file.name)} has changed since it was chosen. Choose it again, under --${input.name}.`);
    }
  }
}

async function upload(path) {
  await checkFiles();
  const [body, query] = [new FormData(), new URLSearchParams()];
  for (const [name, value] of new FormData(form)) {
    if (value instanceof File && value.name) body.append(name, value);
    if (typeof value !== "string" || !value) continue;
    for (const item of LISTS.includes(name) ? value.split(",").map((each) => each.trim()).filter(Boolean) : [value]) query.append(name, item);
  }
  query.set("name", body.get("instance").name);
  return (await ask(`${path}?${query}`, { method: "POST", body })).json();
}

function showError(message) {
  say($(".error", form), inControls(message));
  return reveal(message);
}

function showInspection(seen) {
  const some = (names, total) => names.join(", ") + (total > names.length ? ` and ${total - names.length} more` : "");
  const roles = Map.groupBy(seen.columns ?? [], (c) => (c.table ? `${c.role}, in ${c.table}` : c.role));
  const about = (p) => [p.capacity !== undefined && `capacity ${p.capacity}`, p.cost !== undefined && `cost ${number(p.cost)}`,
    p.required && "required", p.excluded && "excluded", `can do ${some(p.tasks, p.can_do) || "nothing"}`].filter(Boolean).join("; ");
  showTerms($("#inspection dl"), [
    ["Read as", `${inControls(seen.summary)}; ${count(seen.pairs, "pair")}`],
    ["Units", seen.units],
    ...[...roles].map(([role, columns]) => [`Column: ${role}`, some(columns.slice(0, 8).map((c) => c.header || "(no header)"), columns.length)]),
    ...seen.first.map((p) => [p.name, about(p)]),
  ]);
  const assumed = (seen.assumptions ?? []).map((a) => `Assumed: ${a.text}${a.remedy ? ` To change that, give ${a.remedy}` : ""}`);
  $("#inspection .assumptions").replaceChildren(...assumed.map((sentence) => element("li", inControls(sentence))));
  $("#inspection .odd").replaceChildren(...seen.odd.map((sentence) => element("li", sentence)));
  $("#inspection").hidden = false;
}

// showSettings lists, beside each section's title, what is set in it, so that folding a section hides nothing.
function showSettings() {
  for (const section of all("details", form)) {
    const set = all("[name]", section).filter((control) => (control.type === "checkbox" ? control.checked : control.value));
    const words = set.map((control) => (["checkbox", "file"].includes(control.type) ? labelOf(control) : `${labelOf(control)} ${control.value}`));
    setText($("summary span", section), words.map((each) => ` · ${each}`).join(""));
  }
}

form.oninput = (event) => {
  showSettings();
  if (["time_limit", "priority"].includes(event.target.name)) return;
  const edit = ++edits;
  setTimeout(async () => {
    if (edit !== edits || !form.instance.files.length) return;
    const outcome = await upload("v1/inspect").catch((error) => error);
    if (edit !== edits) return;
    const failed = outcome instanceof Error;
    showError(failed ? outcome.message : "");
    if (failed) $("#inspection").hidden = true;
    else showInspection(outcome);
  }, 300);
};

// setUpForm has the form call submitted with each new job.
export function setUpForm(submitted) {
  form.onsubmit = (event) => {
    event.preventDefault();
    edits++;
    whileDisabled($(".primary", form), async () => {
      try {
        submitted(await upload("v1/jobs"));
        $("#upload").close();
      } catch (error) {
        const advice = error instanceof Unreachable ? " The job may not have been made: look for it in the list, or submit it again." : "";
        showError(error.message + advice)?.scrollIntoView({ block: "center" });
      }
    });
  };
}

// However the form is closed, the next job starts from an empty one.
$("#upload").onclose = () => {
  edits++;
  form.reset();
  for (const section of all("details", form)) section.open = false;
  $("#inspection").hidden = true;
  showError("");
  showSettings();
};

$("#new-job").onclick = () => $("#upload").showModal();
