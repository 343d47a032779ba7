// The page of one job: what was asked, how far it is, and its view, which is the body of its report.

import { inControls, rewordAdvice } from "./controls.js";
import { $, all, fill, showTerms } from "./dom.js";
import { ask, mayChange } from "./session.js";
import { closing, compact, count, duration, gap, isActive, measure, nameOf, number, standing } from "./words.js";

let shownView = { key: "", id: "", at: 0 };

export function showJob(job) {
  const hasTeam = job.objective !== null;
  const date = (time) => time && new Date(time).toLocaleString();
  fill($("#job"), {
    name: nameOf(job), about: [job.note, job.activity, job.workers && count(job.workers, "worker")].filter(Boolean).join(" · "),
    measure: measure(job), size: job.size ?? "", undone: number(job.undone ?? 0), nodes: compact(job.nodes), time: duration(job.seconds),
    objective: hasTeam ? number(job.objective) : "–", bound: hasTeam ? number(job.lower_bound) : "–", gap: hasTeam ? gap(job) : "–",
    pace: job.activity ? "Gap falls by" : "Tree closed",
    explored: job.activity ? closing(job.gap_per_minute ?? 0) : `${Math.floor(1000 * job.explored) / 10}%`, // rounded down, so that an open tree is never 100%
  }, standing(job));
  for (const field of ["size", "undone"]) $(`#job [data-field=${field}]`).parentElement.hidden = !job[field];
  showTerms($("#asked"), [
    ["Asked", job.asked], ["Read as", inControls(job.read_as ?? "")], ["Time limit", job.time_limit ? duration(job.time_limit) : "none"],
    ["Deadline", date(job.until)], ["Priority", job.priority], ["Submitted", `${date(job.submitted)}, as job ${job.id}`],
  ]);
  $(".downloads").hidden = job.status === "unknown";
  $("[data-download=geojson]").hidden = !job.geographic && !job.read_as?.includes("lat from"); // a job of an earlier release has only the latter
  const unfinished = isActive(job) || job.state === "paused";
  const allowed = { pause: isActive(job), resume: !isActive(job) && job.state !== "cancelled" && job.stop_reason !== "proved", cancel: unfinished, delete: !unfinished };
  for (const button of all("[data-action]")) button.hidden = !allowed[button.dataset.action] || !mayChange();
}

// showView fetches the drawings and the team when they have changed, and less often the longer that takes. isSelected says whether
// the job is still the one on the page.
export async function showView(job, isSelected) {
  const width = $("#view").clientWidth - 30;
  const key = [job.state, job.objective, job.lower_bound, Math.floor(10 * Math.log(1 + job.seconds)), width].join();
  if (job.id === shownView.id && (key === shownView.key || performance.now() < shownView.at)) return;
  if (job.id !== shownView.id) $("#view").replaceChildren();
  const started = performance.now();
  const markup = await (await ask(`v1/jobs/${job.id}/view?width=${width}`)).text();
  if (!isSelected()) return;
  $("#view").innerHTML = markup;
  rewordAdvice($("#view"));
  shownView = { key, id: job.id, at: started + 10 * (performance.now() - started) };
}
