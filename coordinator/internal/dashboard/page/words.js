// Puts a job's status into words.

export const number = (n) => n.toLocaleString("en", { maximumFractionDigits: 15 });
export const compact = (n) => n.toLocaleString("en", { notation: "compact", maximumFractionDigits: 1 });
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
export const isActive = (job) => job.state === "queued" || job.state === "running";
export const nameOf = (job) => job.name || job.id;

export function duration(seconds) {
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} m ${Math.floor(seconds % 60)} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} m`;
}

// standing returns a job's label, the label's tone, and the group that counts it in the overview.
export function standing(job) {
  if (isActive(job) && job.workers) return { label: "Running", tone: "busy", group: "running" };
  if (isActive(job)) return { label: job.state === "queued" ? "Queued" : "Waiting", group: "waiting" };
  if (job.state === "paused") return { label: "Paused", tone: "warn", group: "waiting" };
  if (job.state === "failed") return { label: "Failed", tone: "bad", group: "failed" };
  if (job.state === "cancelled") return { label: "Cancelled", group: "stopped short" };
  if (job.status === "infeasible") return { label: "Infeasible", tone: "bad", group: "infeasible" };
  if (job.status === "optimal" && job.undone) return { label: "Work undone", tone: "warn", group: "work undone" };
  if (job.status === "optimal") return { label: "Optimal", tone: "good", group: "proved" };
  return { label: job.stop_reason === "gap" ? "Within gap" : "Out of time", tone: "warn", group: "stopped short" };
}

// measure names what a job's objective is.
export const measure = (job) => (job.minimised === "undone" ? "Weight undone" : job.priced ? "Cost" : "Team");

// summary describes a job's best team in a line, such as "Team 74 · Cost 740 · bound 731 · 1.2 s".
export function summary(job) {
  const team = job.objective === null ? "No team" : `${measure(job)} ${number(job.objective)}`;
  return [job.size && `Team ${number(job.size)}`, team, job.status === "feasible" && `bound ${number(job.lower_bound)}`,
    job.undone && `${count(job.undone, "unit")} undone`, job.assumed && count(job.assumed.split("\n").length, "assumption"),
    duration(job.seconds)].filter(Boolean).join(" · ");
}

// gap rounds up, as the verdict does, so that an open search never shows a gap of 0.
export const gap = (job) => `${(Math.ceil(Math.max(0, 1000 * (1 - job.lower_bound / job.objective) - 1e-9) || 0) / 10).toFixed(1)}%`;

// closing says how fast a gap falls, in percentage points. A slow fall is given by the hour.
export function closing(perMinute) {
  const points = 100 * perMinute;
  return points >= 0.1 ? `${points.toFixed(1)} pt/min` : `${(60 * points).toFixed(2)} pt/h`;
}
