// The buttons of a job's page.

import { $, all, say, whileDisabled } from "./dom.js";
import { Unreachable, ask } from "./session.js";
import { duration, isActive, nameOf } from "./words.js";

// Each action has its past participle, a test of whether it has been carried out, and perhaps a question to ask first.
const ACTIONS = {
  pause: { done: "paused", holds: (job) => job?.state === "paused" },
  resume: { done: "resumed", holds: (job, before) => job && (isActive(job) || job.seconds > before.seconds) },
  cancel: { done: "cancelled", holds: (job) => job?.state === "cancelled", question: "Cancel this job for good? Its best team is kept." },
  delete: { done: "deleted", holds: (job) => !job, question: "Delete this job and its result?" },
};

let unanswered = null; // the action that the cluster did not answer, and its job as it was then

// settleUnanswered says what became of an unanswered action, now that the cluster answers again.
export function settleUnanswered(jobs) {
  if (!unanswered) return;
  const { action, job } = unanswered;
  const failed = action && !action.holds(jobs.find(({ id }) => id === job.id), job);
  say($("#problem"), failed ? `The cluster answers again, but ${nameOf(job)} was not ${action.done}. Try again.` : "");
  unanswered = null;
}

function showFailure(error, job, action) {
  const outcome = action ? ` ${nameOf(job)} is not known to be ${action.done}.` : " Nothing was downloaded.";
  if (error instanceof Unreachable) unanswered = { action, job };
  say($("#problem"), error.message + (error instanceof Unreachable ? outcome : ""));
}

const send = (job, name, query = "") =>
  name === "delete" ? ask(`v1/jobs/${job.id}`, { method: "DELETE" }) : ask(`v1/jobs/${job.id}/${name}${query}`, { method: "POST" });

// askForLimit opens the dialog for resuming a job that a limit has stopped, since resuming removes that limit.
function askForLimit(job, refresh) {
  const form = $("#resume form");
  const why = job.stop_reason === "gap" ? "its gap was reached" : job.note;
  say($("#resume .muted"), `This job stopped after ${duration(job.seconds)}, because ${why}. That limit no longer applies.`);
  say($("#resume .error"), "");
  form.time_limit.value = job.time_limit ? `${Math.ceil(job.time_limit)}s` : "";
  form.onsubmit = async (event) => {
    event.preventDefault();
    const limit = form.time_limit.value.trim();
    try {
      await send(job, "resume", limit && `?${new URLSearchParams({ time_limit: limit })}`);
      $("#resume").close();
      refresh();
    } catch (error) {
      say($("#resume .error"), error.message.replace("the parameter time_limit", "The time"));
    }
  };
  $("#resume").showModal();
}

async function download(job, format) {
  const href = URL.createObjectURL(await (await ask(`v1/jobs/${job.id}/result?format=${format}`)).blob());
  Object.assign(document.createElement("a"), { href, download: `${nameOf(job).replace(/\.[^.]*$/, "")}-team.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// setUpActions makes the buttons act on the job that selected returns, and then call refresh.
export function setUpActions(selected, refresh) {
  for (const button of all("[data-action]")) {
    button.onclick = async () => {
      const [job, name] = [selected(), button.dataset.action];
      if (name === "resume" && job.state === "done") return askForLimit(job, refresh);
      if (ACTIONS[name].question && !confirm(ACTIONS[name].question)) return;
      say($("#problem"), "");
      await whileDisabled(button, () => send(job, name).then(() => name === "delete" && (location.hash = ""), (error) => showFailure(error, job, ACTIONS[name])));
      await refresh();
      $("[data-action]:not([hidden])")?.focus();
    };
  }
  for (const button of all("[data-download]")) {
    button.onclick = async () => {
      const job = selected();
      say($("#problem"), "");
      await whileDisabled(button, () => download(job, button.dataset.download).catch((error) => showFailure(error, job)));
      button.focus();
    };
  }
}
