// The dashboard's main loop. It holds the jobs, asks the cluster for them every second, and shows the one that the address names.

import { setUpActions, settleUnanswered } from "./actions.js";
import { $, all, say } from "./dom.js";
import { setUpForm } from "./form.js";
import { showJob, showView } from "./job.js";
import { showCluster, showHealth, showJobs } from "./overview.js";
import { Unreachable, ask, isLocked, learnRole } from "./session.js";
import { nameOf } from "./words.js";

let jobs = null; // until the cluster has answered
let submissions = 0; // so that a list from before a submission does not replace the one that has its job
let listPosition = 0; // on a phone, where a job's page takes the place of the list

const wantedID = () => location.hash.slice(1);
const selected = () => jobs?.find((job) => job.id === wantedID());

function show() {
  if (!jobs) return;
  const job = selected();
  showJobs(jobs, job);
  [$("#overview").hidden, $("#job").hidden] = [Boolean(job), !job];
  say($("#missing"), wantedID() && !job ? `There is no job ${wantedID()}. It may have been deleted, or have expired.` : "");
  document.title = job ? `${nameOf(job)} · muster` : "muster";
  if (job) showJob(job);
}

async function refresh() {
  try {
    if (isLocked() || !(await learnRole())) return showHealth("Locked", "bad");
    const before = submissions;
    const [list, cluster] = await Promise.all(["v1/jobs", "v1/cluster"].map(async (path) => (await ask(path)).json()));
    if (before !== submissions) return;
    jobs = list;
    show();
    showCluster(cluster);
    settleUnanswered(jobs);
    const job = selected();
    if (job) await showView(job, () => wantedID() === job.id);
  } catch (error) {
    showHealth(isLocked() ? "Locked" : error instanceof Unreachable ? "No answer; still trying" : error.message, "bad");
  }
}

setUpActions(selected, refresh);
setUpForm((job) => {
  submissions++;
  jobs = [...(jobs ?? []).filter(({ id }) => id !== job.id), job];
  location.hash = job.id;
});
for (const button of all("[data-close]")) button.onclick = () => button.closest("dialog").close();
$("#sign-in").onclose = refresh;
$("#filter").oninput = show;
$("#jobs").onclick = () => {
  if (!selected()) listPosition = scrollY;
};
history.scrollRestoration = "manual";
onhashchange = () => {
  say($("#problem"), "");
  show();
  scrollTo(0, selected() ? 0 : listPosition);
  if (selected()) $("#job h1").focus({ preventScroll: true });
  refresh();
};

for (;;) {
  if (!document.hidden) await refresh();
  await new Promise((wake) => setTimeout(wake, 1000));
}
