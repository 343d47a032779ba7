// Helpers for the page's elements. Users' text enters the page only through textContent, or in a job's view, which the server has
// escaped. Rows are updated in place, so that a refresh never takes the keyboard's focus away.

export const $ = (selector, root = document) => root.querySelector(selector);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];
export const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

export function setText(target, text) {
  if (target.textContent !== String(text)) target.textContent = text;
}

// say shows a message in its place, and hides the place if the message is empty.
export function say(place, message) {
  setText(place, message);
  place.hidden = !message;
}

// fill sets the text of each element with a data-field, and the label and tone of a badge if one is given.
export function fill(root, fields, badge) {
  for (const [name, text] of Object.entries(fields)) setText($(`[data-field=${name}]`, root), text);
  if (badge) {
    setText($(".badge", root), badge.label);
    $(".badge", root).dataset.tone = badge.tone ?? "";
  }
}

// showRows makes a list hold a copy of the template for each item, in order, and has show fill each.
export function showRows(list, template, items, keyOf, show) {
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

// showTerms fills a description list with pairs of a term and its text, without those that have no text.
export function showTerms(list, terms) {
  const given = terms.filter(([, text]) => text);
  if (list.dataset.shown === JSON.stringify(given)) return;
  list.dataset.shown = JSON.stringify(given);
  list.replaceChildren(...given.flatMap(([term, text]) => [element("dt", term), element("dd", text)]));
}

// whileDisabled runs an action with its button disabled.
export async function whileDisabled(button, action) {
  button.disabled = true;
  try {
    await action();
  } finally {
    button.disabled = false;
  }
}
