// Which fields of a form were changed, and which one an error is about.

function isChanged(control) {
  if (control.type === "checkbox" || control.type === "radio") return control.checked !== control.defaultChecked;
  if (control.tagName !== "SELECT") return control.value !== control.defaultValue;
  const first = [...control.options].findLastIndex((option) => option.defaultSelected);
  return control.selectedIndex !== Math.max(first, 0);
}

// Each as its name and its text. The fields within `data-whole` are sent together, and
// those within `data-passive` only so.
export function changesIn(form) {
  const controls = [...form.elements].filter((control) => control.name);
  const changed = new Set(controls.filter((control) => isChanged(control) && !control.closest("[data-passive]")));
  const wholes = new Set([...changed].map((control) => control.closest("[data-whole]")));
  wholes.delete(null);
  return controls
    .filter((control) => changed.has(control) || wholes.has(control.closest("[data-whole]")))
    .filter((control) => control.type !== "radio" || control.checked)
    .map((control) => [JSON.parse(control.name), control.type === "checkbox" && !control.checked ? "" : control.value]);
}

// Of the parts of the page whose keys lead to these, the one that comes nearest. "+" is an entry being added.
function partAt(keys) {
  const leads = (own) => own.every((key, place) => key === keys[place] || (key === "+" && place < keys.length));
  const nearness = (own) => (leads(own) ? 2 * own.length - own.includes("+") : 0);
  let best = null;
  let most = 0;
  for (const part of document.querySelectorAll("[data-keys]")) {
    const own = nearness(JSON.parse(part.dataset.keys)) + (part.closest("details:not([open])") ? 0 : 1.5);
    if (own > Math.max(most, 1.5)) [best, most] = [part, own];
  }
  return best;
}

// By a field's name, or by keys of the config.
export function showField({ field, keys }) {
  for (const marked of document.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
  const isNamed = (control) => control.name.startsWith("[") && JSON.stringify(JSON.parse(control.name)) === JSON.stringify(field);
  const controls = "input[name], select[name], textarea[name]";
  const control = field ? [...document.querySelectorAll(controls)].find(isNamed) : partAt(keys ?? [])?.querySelector(controls);
  if (!control) return;
  for (let box = control.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", "error");
  control.focus();
}
