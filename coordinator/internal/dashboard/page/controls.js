// The server's messages name flags, such as --accept. This module names the form's controls in their place. A control's name is
// its flag with underscores, and its label's data-name is what messages call it.

import { $, all } from "./dom.js";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const FLAG = new RegExp(String.raw`${QUOTED}|(?:(?<![\w-])--|the parameter )([a-z][a-z_-]*[a-z])`, "g"); // users' text is quoted, and stays as it is

const controlOf = (flag) => flag && $(`#upload [name=${flag.replaceAll("-", "_")}]`);
export const labelOf = (control) => control.closest("label").dataset.name;

export function inControls(message) {
  return message.replace(FLAG, (found, flag) => (controlOf(flag) ? `“${labelOf(controlOf(flag))}”` : found));
}

// reveal marks the controls that a message names, and opens their sections.
export function reveal(message) {
  const named = [...message.matchAll(FLAG)].map(([, flag]) => controlOf(flag)).filter(Boolean);
  for (const label of all("#upload label")) label.classList.toggle("named", named.some((control) => label.contains(control)));
  for (const control of named) control.closest("details")?.setAttribute("open", "");
  return named[0];
}

// rewordAdvice does as inControls does, in the advice of a job's view.
export function rewordAdvice(view) {
  for (const advice of all(".advice", view)) {
    const texts = document.createTreeWalker(advice, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) texts.currentNode.data = inControls(texts.currentNode.data);
  }
}
