// The list of jobs, and the overview of the cluster.

import { $, all, fill, setText, showRows } from "./dom.js";
import { mayChange } from "./session.js";
import { compact, count, nameOf, standing, summary } from "./words.js";

const MOST_JOBS = 200;
const SHORTEST_ID = 8; // fewer characters would find jobs by an ID that the list does not show

// matches reports whether each word of the filter is in a job's name, begins a word for its state, or begins its ID.
function matches(job, words) {
  const { label, group } = standing(job);
  const states = `${label} ${group} ${job.state}`.toLowerCase().split(" ");
  return words.every((word) =>
    nameOf(job).toLowerCase().includes(word) || states.some((state) => state.startsWith(word)) || (word.length >= SHORTEST_ID && job.id.startsWith(word)));
}

export function showJobs(jobs, selected) {
  const words = $("#filter").value.toLowerCase().split(/\s+/).filter(Boolean);
  const matching = jobs.filter((job) => matches(job, words)).reverse();
  showRows($("#jobs"), "#job-row", matching.slice(0, MOST_JOBS), (job) => job.id, (row, job) => {
    fill(row, { name: nameOf(job), summary: summary(job) }, standing(job));
    Object.assign($("a", row), { href: `#${job.id}`, ariaCurrent: String(job === selected) });
    Object.assign($("progress", row), { value: job.explored, hidden: job.stop_reason === "proved" || Boolean(job.activity) });
  });
  const more = matching.length > MOST_JOBS ? `And ${matching.length - MOST_JOBS} older: filter to find them.` : "";
  const none = `No jobs yet.${mayChange() ? " Choose New job, or run muster submit." : ""}`;
  setText($("#jobs-note"), !jobs.length ? none : !matching.length ? "No job matches." : more);
  for (const figure of all("[data-count]")) setText(figure, jobs.filter((job) => standing(job).group === figure.dataset.count).length);
}

export function showCluster({ coordinators, workers, desired_workers: desired }) {
  showRows($("#workers"), "#worker-row", workers, (w) => w.id, (row, w) => {
    fill(row, { id: w.id, busy: `${Math.round(100 * w.busy)}%`, threads: w.threads, nodes: compact(w.nodes) });
    $("progress", row).value = w.busy;
  });
  $(".scrolls").hidden = !workers.length;
  setText($("#workers-note"), `${workers.length || "None"} connected. The queue can use ${desired || "none"}.`);
  showRows($("#coordinators"), "#coordinator-row", coordinators, (c) => c.address, (row, c) =>
    fill(row, { address: c.address }, c.leader ? { label: "Leader", tone: "good" } : c.reachable ? { label: "Follower" } : { label: "Unreachable", tone: "bad" }));
  const up = coordinators.filter((c) => c.reachable).length;
  showHealth(`${up}/${coordinators.length} up · ${count(workers.length, "worker")}`, up < coordinators.length || (desired && !workers.length) ? "warn" : "good");
}

export function showHealth(text, tone) {
  setText($("#health"), text);
  $("#health").dataset.tone = tone;
}
