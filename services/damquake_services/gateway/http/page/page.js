// Text from a study only ever goes into textContent.
const REFRESH_MS = 1000;
const find = (selector, within = document) => within.querySelector(selector);
const rows = new Map();
let pageToken = "";
let nextPageToken = "";

const describe = ({ key, message }) => (key ? `${key}: ${message}` : message);

class Refused extends Error {
  constructor(problems) {
    super(problems.map(describe).join("\n"));
  }
}

async function call(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(`v1/${path}`, { ...options, headers });
  find("#sign-in").hidden = response.status !== 401;
  if (response.status === 401) {
    throw new Refused([{ message: token ? "That token is unknown." : "Sign in with your token." }]);
  }
  if (!response.ok) throw new Refused((await response.json()).problems);
  return response;
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

// Wraps what the user asked for, so that a refusal is shown and the list is brought up to date.
const action = (work) => async (event) => {
  event.preventDefault();
  find("#problems").replaceChildren();
  try {
    await work();
  } catch (error) {
    find("#problems").append(...error.message.split("\n").map((line) => element("li", line)));
  }
  await refresh();
};

async function fileUrl(job, name) {
  const path = name.split("/").map(encodeURIComponent).join("/");
  return URL.createObjectURL(await (await call(`jobs/${job.id}/files/${path}?partial=true`)).blob());
}

function downloadButton(job, name) {
  const button = element("button", name);
  button.onclick = action(async () => {
    const href = await fileUrl(job, name);
    Object.assign(document.createElement("a"), { href, download: name.split("/").pop() }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
  const item = document.createElement("li");
  item.append(button);
  return item;
}

async function openResults(job) {
  const names = (await (await call(`jobs/${job.id}/files?partial=true`)).json()).files.map((file) => file.name);
  const frame = find("iframe");
  find("#results h2").textContent = job.title + (job.has_partial_results ? " (partial results)" : "");
  find("#files").replaceChildren(...names.map((name) => downloadButton(job, name)));
  URL.revokeObjectURL(frame.src);
  frame.hidden = !names.includes("report.html");
  find("details").open = frame.hidden;
  if (!frame.hidden) frame.src = await fileUrl(job, "report.html");
  find("#results").hidden = false;
  find("#results").scrollIntoView();
}

function newRow(job) {
  const row = find("#row").content.firstElementChild.cloneNode(true);
  find(".title", row).textContent = job.title;
  find(".id", row).textContent = job.id;
  find(".created", row).textContent = new Date(job.created).toLocaleString();
  find(".open", row).onclick = action(() => openResults(job));
  find(".cancel", row).onclick = action(() => call(`jobs/${job.id}/cancel`, { method: "POST" }));
  find(".delete", row).onclick = action(async () => {
    if (!confirm(`Delete "${job.title}" and its results for good?`)) return;
    await call(`jobs/${job.id}`, { method: "DELETE" });
    find("#results").hidden = true;
  });
  return row;
}

function show(job, row) {
  const hasEnded = !["queued", "running"].includes(job.state);
  const step = `${job.step.replaceAll("_", " ")} ${Math.round(100 * job.step_fraction)}%`;
  row.dataset.state = find(".state", row).textContent = job.state;
  find("progress", row).hidden = hasEnded;
  find("progress", row).value = job.step_fraction;
  find(".step", row).textContent = !hasEnded && job.step ? step : "";
  find(".failure", row).textContent = job.problems.map(describe).join("\n") || job.failure;
  find(".open", row).hidden = job.state !== "succeeded" && !job.has_partial_results;
  find(".cancel", row).hidden = hasEnded;
  find(".delete", row).hidden = !hasEnded;
}

async function refresh() {
  let page;
  try {
    page = await (await call(`jobs?page_size=20&page_token=${pageToken}`)).json();
  } catch (error) {
    const away = "The gateway does not answer. Trying again.";
    find("#connection").textContent = error instanceof Refused ? error.message : away;
    return;
  }
  find("#connection").textContent = "";
  for (const id of rows.keys()) {
    if (!page.jobs.some((job) => job.id === id)) rows.delete(id);
  }
  const wanted = page.jobs.map((job) => {
    if (!rows.has(job.id)) rows.set(job.id, newRow(job));
    show(job, rows.get(job.id));
    return rows.get(job.id);
  });
  // Rows that stay are not replaced, so that the focus and a click under way are kept.
  const shown = find("#jobs").children;
  if (wanted.length !== shown.length || wanted.some((row, index) => row !== shown[index])) {
    find("#jobs").replaceChildren(...wanted);
  }
  nextPageToken = page.next_page_token;
  find("#older").hidden = !nextPageToken;
  find("#newest").hidden = !pageToken;
}

find("#sign-in").onsubmit = action(() => sessionStorage.setItem("token", find("#token").value.trim()));
find("#older").onclick = action(() => (pageToken = nextPageToken));
find("#newest").onclick = action(() => (pageToken = ""));
find("#submit").onsubmit = action(async () => {
  const [body] = find("#study").files;
  const type = body.name.endsWith(".json") ? "application/json" : "application/yaml";
  await call("jobs", { method: "POST", body, headers: { "Content-Type": type } });
  find("#submit").reset();
  pageToken = "";
});

for (;;) {
  if (!document.hidden) await refresh();
  await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
}
