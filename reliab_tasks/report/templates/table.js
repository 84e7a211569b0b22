// The ranked table. Only the rows in view are in the page, so it opens at once however many there are.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  // A long list has only its head here. The rest is in script files, loaded when the reader goes beyond the head.
  const { rows, more = { files: [], total: rows.length } } = Array.isArray(data) ? { rows: data } : data;
  const pageSize = Number(byId("data").dataset.page);
  const [ID, NAME, SERIES, CATEGORY, SURVEYED, LINK, ADDRESS, ELEMENTS, REASON, IN_USE, UTILIZATION] = [1, 2, 3, 5, 11, 12, 13, 14, 15, 16, 17];
  const language = document.documentElement.lang;
  const whole = new Intl.NumberFormat(language);
  const fixed = new Intl.NumberFormat(language, { minimumFractionDigits: 2 });
  const collator = new Intl.Collator(language, { numeric: true });
  const categories = [...byId("category").options].slice(1);
  const seriesNames = new Map([...byId("series").options].map((option) => [option.value, option.text]));
  const headers = [...byId("columns").querySelectorAll("th")];
  const fields = headers.map((header, place) => Number(header.dataset.field ?? place));
  const beta = (value) => fixed.format(value).replace("-", "−");
  const years = (value) => (value > 100 ? "> 100" : value > 0 && value < 1 ? "< 1" : String(Math.floor(value)));
  const formats = [whole.format, String, String, (name) => seriesNames.get(name) ?? name, String, String, beta, beta, String, years, years];
  const searched = new Map();
  let matching = rows;
  let first = 0;
  let order = null;
  let loading = null;

  function content(row, field, header) {
    const value = row[field];
    if (value === null) return header.className ? "" : "–";
    if (field === ID && row[LINK]) return Object.assign(document.createElement("a"), { href: row[LINK], textContent: value });
    if (field === SURVEYED) return `${value} / ${row[ELEMENTS]}`;
    if (field === UTILIZATION) return fixed.format(value);
    if (field !== CATEGORY) return (formats[field] ?? String)(value);
    const { dataset, text } = categories[value];
    return Object.assign(document.createElement("span"), { className: `badge ${dataset.name}`, textContent: `${dataset.sign} ${text}` });
  }

  function said(name, counts) {
    const all = { loaded: rows.length, total: more.total, ...counts };
    return (byId("shown").dataset[name] ?? "{loaded} / {total}").replace(/\{(\w+)\}/g, (_, key) => whole.format(all[key]));
  }

  function draw(size = pageSize) {
    const shown = matching.slice(first, first + size);
    byId("rows").replaceChildren();
    for (const row of shown) {
      const line = byId("rows").insertRow();
      headers.forEach((header, place) => {
        const className = header.className + ([NAME, SERIES, REASON].includes(fields[place]) ? " words" : "");
        const cell = Object.assign(line.insertCell(), { className });
        cell.append(content(row, fields[place], header));
        if (fields[place] === CATEGORY && row[IN_USE] === false) {
          cell.append(" ", Object.assign(document.createElement("small"), { textContent: byId("rows").dataset.unused }));
        }
      });
    }
    const count = loading ? matching.length : more.total;
    const isShort = loading && rows.length < more.total;
    byId("shown").textContent = said("text", { first: shown.length && first + 1, last: first + shown.length, count }) + (isShort ? ` ${said("missing")}` : "");
    byId("back").disabled = first === 0;
    byId("forward").disabled = first + pageSize >= count;
    byId("pager").hidden = count <= pageSize;
  }

  async function loadAll() {
    window.addStructures = (added) => added.forEach((row) => rows.push(row));
    for (const src of more.files) {
      byId("shown").textContent = said("loading");
      const script = Object.assign(document.createElement("script"), { src, charset: "utf-8" });
      await new Promise((done) => document.body.append(Object.assign(script, { onload: done, onerror: done })));
      script.remove();
    }
    more.files = [];
  }

  function withAll(action) {
    loading ??= loadAll();
    if (more.files.length) loading.then(action);
    else action();
  }

  function text(row) {
    if (!searched.has(row)) searched.set(row, [row[ID], row[NAME], row[ADDRESS]].join(" ").toLowerCase());
    return searched.get(row);
  }

  function filter() {
    const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
    const [series, category] = [byId("series").value, byId("category").value];
    if (order) rows.sort(order);
    order = null;
    matching = rows.filter((row) =>
      (!series || row[SERIES] === series) && (!category || row[CATEGORY] === Number(category)) && words.every((word) => text(row).includes(word)));
    first = 0;
    draw();
  }

  function sort(header, field) {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    order = ({ [field]: a }, { [field]: b }) =>
      a === b ? 0 : a === null || b === null ? (a === null) - (b === null) : sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    withAll(filter);
  }

  function forward() {
    const next = first + pageSize;
    const turn = () => { if (next < matching.length) first = next; draw(); };
    if (next + pageSize > rows.length) withAll(turn);
    else turn();
  }

  headers.forEach((header, place) => header.firstChild.addEventListener("click", () => sort(header, fields[place])));
  byId("filters").addEventListener("input", () => withAll(filter));
  byId("back").addEventListener("click", () => { first -= pageSize; draw(); });
  byId("forward").addEventListener("click", forward);
  addEventListener("beforeprint", () => draw(8 * pageSize));
  addEventListener("afterprint", () => draw());
  byId("filters").hidden = false;
  // A browser may bring back the filters of an earlier visit.
  if (["search", "series", "category"].some((id) => byId(id).value)) withAll(filter);
  else draw();
})();
