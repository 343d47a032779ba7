// Users' text enters the page only through textContent, or in the view, which the server has escaped.
// Rows are updated in place, so that a refresh never takes the keyboard's focus away.

const $ = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const MOST_JOBS = 200;

let jobs = [];
let shownView = { key: "", id: "", at: 0 };

async function ask(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const answer = await fetch(path, { ...options, headers: token ? { Authorization: `Bearer ${token}` } : {} });
  // A token that may not even list the jobs, such as a monitor's, is of no more use here than a wrong one.
  const needsToken = answer.status === 401 || (answer.status === 403 && token && path === "v1/jobs");
  if (needsToken && !$("#sign-in").open) {
    $("#sign-in .error").textContent = token ? "That token was refused." : "";
    $("#sign-in").showModal();
  }
  if (!answer.ok) throw new Error((await answer.json().catch(() => ({}))).error ?? answer.statusText);
  return answer;
}

const number = (n) => n.toLocaleString("en", { maximumFractionDigits: 15 });
const compact = (n) => n.toLocaleString("en", { notation: "compact", maximumFractionDigits: 1 });
const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
const isActive = (job) => job.state === "queued" || job.state === "running";
const selected = () => jobs.find((job) => job.id === location.hash.slice(1));

function duration(seconds) {
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} m ${Math.floor(seconds % 60)} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} m`;
}

// standing returns a job's label, the label's tone, and which figure of the overview counts it.
function standing(job) {
  if (isActive(job)) return job.workers ? ["Running", "busy", "running"] : [job.state === "queued" ? "Queued" : "Waiting", "", "waiting"];
  if (job.state === "paused") return ["Paused", "warn", "waiting"];
  if (job.state === "failed") return ["Failed", "bad", "failed"];
  if (job.state === "cancelled") return ["Cancelled", "", "short"];
  if (job.status === "optimal") return ["Optimal", "good", "proved"];
  if (job.status === "infeasible") return ["Infeasible", "bad", "proved"];
  return [job.stop_reason === "gap" ? "Within gap" : "Out of time", "warn", "short"];
}

function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

function fill(root, fields, badge) {
  for (const [name, text] of Object.entries(fields)) setText($(`[data-field=${name}]`, root), text);
  if (badge) {
    setText($(".badge", root), badge[0]);
    $(".badge", root).dataset.tone = badge[1];
  }
}

function showRows(list, template, items, keyOf, show) {
  const rows = new Map([...list.children].map((row) => [row.dataset.key, row]));
  const wanted = new Set(items.map(keyOf));
  for (const [key, row] of rows) if (!wanted.has(key)) row.remove();
  items.forEach((item, place) => {
    const row = rows.get(keyOf(item)) ?? $(template).content.firstElementChild.cloneNode(true);
    row.dataset.key = keyOf(item);
    show(row, item);
    if (list.children[place] !== row) list.insertBefore(row, list.children[place] ?? null);
  });
}

function showJobs() {
  const word = $("#filter").value.toLowerCase();
  const matching = jobs.filter((job) => `${job.name} ${job.id} ${job.state} ${standing(job)[0]}`.toLowerCase().includes(word)).reverse();
  showRows($("#jobs"), "#job-row", matching.slice(0, MOST_JOBS), (job) => job.id, (row, job) => {
    const bound = job.status === "feasible" ? ` · bound ${number(job.lower_bound)}` : "";
    const team = job.objective === null ? "No team" : `${job.minimised === "undone" ? "Undone" : "Team"} ${number(job.objective)}${bound}`;
    fill(row, { name: job.name || job.id, summary: `${team} · ${duration(job.seconds)}` }, standing(job));
    Object.assign($("a", row), { href: `#${job.id}`, ariaCurrent: String(job === selected()) });
    Object.assign($("progress", row), { value: job.explored, hidden: job.stop_reason === "proved" || Boolean(job.activity) });
  });
  const more = matching.length > MOST_JOBS ? `And ${matching.length - MOST_JOBS} older: filter to find them.` : "";
  setText($("#jobs-note"), !jobs.length ? "No jobs yet. Choose New job, or run muster submit." : !matching.length ? "No job matches." : more);
  for (const figure of all("[data-count]")) setText(figure, jobs.filter((job) => standing(job)[2] === figure.dataset.count).length);
}

function showCluster({ coordinators, workers, desired_workers: desired }) {
  showRows($("#workers"), "#worker-row", workers, (w) => w.id, (row, w) => {
    fill(row, { id: w.id, busy: `${Math.round(100 * w.busy)}%`, threads: w.threads, nodes: compact(w.nodes) });
    $("progress", row).value = w.busy;
  });
  $(".scrolls").hidden = !workers.length;
  setText($("#workers-note"), `${workers.length || "None"} connected. The queue can use ${desired || "none"}.`);
  showRows($("#coordinators"), "#coordinator-row", coordinators, (c) => c.address, (row, c) =>
    fill(row, { address: c.address }, c.leader ? ["Leader", "good"] : c.reachable ? ["Follower", ""] : ["Unreachable", "bad"]));
  const up = coordinators.filter((c) => c.reachable).length;
  showHealth(`${up}/${coordinators.length} up · ${count(workers.length, "worker")}`, up < coordinators.length || (desired && !workers.length) ? "warn" : "good");
}

function showHealth(text, tone) {
  setText($("#health"), text);
  $("#health").dataset.tone = tone;
}

// closing says how fast a gap falls, in percentage points. A slow fall is given by the hour.
function closing(perMinute) {
  const points = 100 * perMinute;
  return points >= 0.1 ? `${points.toFixed(1)} pt/min` : `${(60 * points).toFixed(2)} pt/h`;
}

function showJob() {
  const job = selected();
  [$("#overview").hidden, $("#job").hidden] = [Boolean(job), !job];
  document.title = job ? `${job.name || job.id} · muster` : "muster";
  if (!job) return;
  const about = [job.note, job.activity, job.workers && count(job.workers, "worker"), job.priority && `priority ${job.priority}`,
    job.until && `until ${new Date(job.until).toLocaleString()}`, job.id];
  const hasTeam = job.objective !== null;
  // Rounding goes against us: an open search never shows a gap of 0 or a closed tree.
  fill($("#job"), {
    name: job.name || job.id, about: about.filter(Boolean).join(" · "), reading: job.read_as ? `Read as ${job.read_as}` : "",
    measure: job.minimised === "undone" ? "Weight undone" : "Best team", nodes: compact(job.nodes), time: duration(job.seconds),
    objective: hasTeam ? number(job.objective) : "–", bound: hasTeam ? number(job.lower_bound) : "–",
    gap: hasTeam ? `${Math.ceil(Math.max(0, 1000 * (1 - job.lower_bound / job.objective) - 1e-9) || 0) / 10}%` : "–",
    pace: job.activity ? "Gap falls by" : "Tree closed",
    explored: job.activity ? closing(job.gap_per_minute ?? 0) : `${Math.floor(1000 * job.explored) / 10}%`,
  }, standing(job));
  $("[data-download=geojson]").hidden = !job.read_as?.includes("lat from");
  const unfinished = isActive(job) || job.state === "paused";
  const allowed = { pause: isActive(job), resume: !isActive(job) && job.state !== "cancelled" && job.stop_reason !== "proved", cancel: unfinished, delete: !unfinished };
  for (const button of all("[data-action]")) button.hidden = !allowed[button.dataset.action];
}

// showView fetches the drawings and the team when they have changed, and less often the longer that takes.
async function showView() {
  const job = selected();
  if (!job) return;
  const width = $("#view").clientWidth - 40;
  const key = [job.state, job.objective, job.lower_bound, Math.floor(10 * Math.log(1 + job.seconds)), width].join();
  if (job.id === shownView.id && (key === shownView.key || performance.now() < shownView.at)) return;
  if (job.id !== shownView.id) $("#view").replaceChildren();
  const started = performance.now();
  const markup = await (await ask(`v1/jobs/${job.id}/view?width=${width}`)).text();
  if (selected()?.id !== job.id) return;
  $("#view").innerHTML = markup;
  shownView = { key, id: job.id, at: started + 10 * (performance.now() - started) };
}

async function refresh() {
  if ($("#sign-in").open) return;
  try {
    const [list, cluster] = await Promise.all(["v1/jobs", "v1/cluster"].map(async (path) => (await ask(path)).json()));
    jobs = list;
    showJobs();
    showCluster(cluster);
    showJob();
    await showView();
  } catch {
    showHealth($("#sign-in").open ? "Locked" : "No answer; still trying", "bad");
  }
}

// attempt runs what a button stands for, and shows why if it fails.
async function attempt(button, place, action) {
  button.disabled = true;
  [place.textContent, place.hidden] = ["", true];
  try {
    await action();
  } catch (error) {
    [place.textContent, place.hidden] = [error.message, false];
  }
  button.disabled = false;
  await refresh();
}

for (const button of all("[data-action]")) {
  button.onclick = async () => {
    const [job, action] = [selected(), button.dataset.action];
    const warning = { cancel: "Cancel this job for good? Its best team is kept.", delete: "Delete this job and its result?" }[action];
    if (warning && !confirm(warning)) return;
    await attempt(button, $("#problem"), () =>
      action === "delete" ? ask(`v1/jobs/${job.id}`, { method: "DELETE" }) : ask(`v1/jobs/${job.id}/${action}`, { method: "POST" }));
    $("[data-action]:not([hidden])")?.focus();
  };
}

for (const button of all("[data-download]")) {
  button.onclick = () => attempt(button, $("#problem"), async () => {
    const [job, format] = [selected(), button.dataset.download];
    const href = URL.createObjectURL(await (await ask(`v1/jobs/${job.id}/result?format=${format}`)).blob());
    Object.assign(document.createElement("a"), { href, download: `${(job.name || job.id).replace(/\.[^.]*$/, "")}-team.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }).then(() => button.focus());
}

async function upload(path) {
  const [body, query] = [new FormData(), new URLSearchParams()];
  for (const [name, value] of new FormData($("#upload form"))) {
    if (value instanceof File && value.name) body.append(name, value);
    if (typeof value === "string" && value) query.append(name, value);
  }
  query.set("name", body.get("instance").name);
  return (await ask(`${path}?${query}`, { method: "POST", body })).json();
}

const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
const some = (names, total) => names.join(", ") + (total > names.length ? ` and ${total - names.length} more` : "");

function showInspection(seen) {
  const roles = Map.groupBy(seen.columns ?? [], (c) => (c.table ? `${c.role}, in ${c.table}` : c.role));
  const about = (p) => [p.capacity !== undefined && `capacity ${p.capacity}`, p.cost !== undefined && `cost ${number(p.cost)}`,
    p.required && "required", p.excluded && "excluded", `can do ${some(p.tasks, p.can_do) || "nothing"}`].filter(Boolean).join("; ");
  const lines = [
    ["Read as", `${seen.summary}; ${count(seen.pairs, "pair")}`],
    ...(seen.units ? [["Units", seen.units]] : []),
    ...[...roles].map(([role, columns]) => [`Column: ${role}`, some(columns.slice(0, 8).map((c) => c.header || "(no header)"), columns.length)]),
    ...seen.first.map((p) => [p.name, about(p)]),
  ];
  $("#inspection dl").replaceChildren(...lines.flatMap(([term, text]) => [element("dt", term), element("dd", text)]));
  $("#inspection .assumptions").replaceChildren(...(seen.assumptions ?? []).map((a) => element("li", `Assumed: ${a.text}${a.remedy ? ` To change that, give ${a.remedy}` : ""}`)));
  $("#inspection .odd").replaceChildren(...seen.odd.map((sentence) => element("li", sentence)));
  $("#inspection").hidden = false;
}

// Once the form has rested after a change, the dialog shows how the file would be read. Only the latest answer counts.
let edits = 0;
$("#upload form").oninput = (event) => {
  if (["time_limit", "priority"].includes(event.target.name)) return;
  const edit = ++edits;
  setTimeout(async () => {
    if (edit !== edits || !$("[name=instance]").files.length) return;
    const outcome = await upload("v1/inspect").catch((error) => error);
    if (edit !== edits) return;
    const failed = outcome instanceof Error;
    Object.assign($("#upload .error"), { textContent: failed ? outcome.message : "", hidden: !failed });
    if (failed) $("#inspection").hidden = true;
    else showInspection(outcome);
  }, 300);
};

$("#upload form").onsubmit = (event) => {
  event.preventDefault();
  attempt($("#upload .primary"), $("#upload .error"), async () => {
    const job = await upload("v1/jobs");
    edits++;
    $("#inspection").hidden = true;
    jobs.push(job);
    $("#upload").close();
    event.target.reset();
    location.hash = job.id;
  });
};

$("#sign-in form").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", event.target.token.value.trim());
  event.target.reset();
  $("#sign-in").close();
  refresh();
};

$("#new-job").onclick = () => $("#upload").showModal();
$("[data-close]").onclick = () => $("#upload").close();
$("#filter").oninput = showJobs;
onhashchange = () => {
  $("#problem").hidden = true;
  showJobs();
  showJob();
  if (selected()) $("#job h1").focus();
  refresh();
};

for (;;) {
  if (!document.hidden) await refresh();
  await new Promise((wake) => setTimeout(wake, 1000));
}
