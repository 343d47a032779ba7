// Asks the API with the user's token, and signs in and out.

import { $, all, say } from "./dom.js";

// Unreachable is the error of a request that no leader answered. The request may or may not have been carried out.
export class Unreachable extends Error {}

let role = ""; // of the token; empty until the cluster has said it

export const isLocked = () => $("#sign-in").open;
export const mayChange = () => role === "cluster" || role === "submit";

export async function ask(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const answer = await fetch(path, { ...options, headers: token ? { Authorization: `Bearer ${token}` } : {} }).catch(() => null);
  if (!answer || answer.status === 503) throw new Unreachable("The cluster did not answer.");
  if (answer.status === 401) lock(token ? "That token was refused." : "");
  if (!answer.ok) throw new Error((await answer.json().catch(() => ({}))).error ?? answer.statusText);
  return answer;
}

// learnRole asks once for the token's role, and shows the controls that it may use. It reports whether the role may see jobs.
export async function learnRole() {
  if (role) return true;
  role = (await (await ask("v1/role")).json()).role;
  if (!mayChange() && role !== "read") {
    lock(`That is a ${role}'s token, which cannot see jobs. Give one from: muster token --role read, or --role submit.`);
    return false;
  }
  $("#new-job").hidden = !mayChange();
  $("#sign-out").hidden = !sessionStorage.getItem("token");
  return true;
}

function lock(why) {
  role = "";
  sessionStorage.removeItem("token");
  for (const button of all("#new-job, #sign-out")) button.hidden = true;
  if (isLocked()) return;
  say($("#sign-in .error"), why);
  $("#sign-in").showModal();
}

$("#sign-in form").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", event.target.token.value.trim());
  event.target.reset();
  $("#sign-in").close();
};

$("#sign-out").onclick = () => {
  sessionStorage.removeItem("token");
  location.reload(); // so that no job stays on the screen
};
