const PAGE = 60; // results at a time, so that a large plan stays quick
const map = new JourneyMap($("map"));
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
let chosen = null, matches = [], texts = null;

function search() {
  const query = plain($("search").value).trim(), words = query.split(/\s+/);
  let found = data.people.map((_, index) => index);
  if (query) {
    texts ??= data.people.map(({ id, trip, group }) => [id, data.groups[group]?.name ?? "", trip].map(plain));
    const exact = (index) => texts[index].slice(0, 2).includes(query);
    const partly = (index) => words.every((word) => texts[index].some((text) => text.includes(word)));
    found = [...found.filter(exact), ...found.filter((index) => !exact(index) && partly(index))];
  }
  list(found, query ? "found" : data.noun + (found.length === 1 ? "" : "s"));
}

function list(found, what) {
  const side = { delay: 0, saving: 1 }[$("order").value];
  const value = (index) => data.people[index].point?.[side] ?? -1e9;
  matches = side === undefined ? found : [...found].sort((a, b) => value(b) - value(a));
  $("found").textContent = found.length ? `${number(found.length)} ${what}` : "Nobody matches. Try part of a name.";
  $("results").replaceChildren();
  $("results").scrollTop = 0;
  listMore();
}

function listMore() {
  const shown = $("results").children.length;
  $("results").append(...matches.slice(shown, shown + PAGE).map((index, place) => {
    const person = data.people[index];
    // The list is one stop for the Tab key.
    return html("li", {}, html("button",
      { "data-person": index, "aria-current": person === chosen, tabindex: shown + place ? -1 : 0, onclick: () => choose(index) },
      html("b", {}, person.id), html("span", { class: "quiet" }, person.outcome), html("span", { class: "quiet" }, person.trip)));
  }));
}

function itinerary(person) {
  const place = data.groups[person.group]?.members.findIndex((member) => data.people[member] === person) ?? 0;
  return html("article", { class: "itinerary", style: { "--colour": colourOf(place) } },
    html("h2", {}, person.id),
    html("p", { class: "quiet" }, person.trip),
    html("p", { class: person.bars.some((bar) => bar[2] === "together") ? "verdict" : "verdict none" }, person.verdict),
    html("ol", { class: "steps" }, person.steps.map(([time, where, directions]) =>
      html("li", { class: directions.length ? "" : "pause" }, html("time", {}, time),
        html("div", {}, html("b", {}, where), directions.map((line) => html("p", { class: "quiet" }, line)))))),
    person.notes.map((note) => html("p", {}, note)));
}

function drawKey(members) {
  const entry = (name, colour, kind = "") => html("li", {}, html("i", { class: kind, style: { "--colour": colour } }), name);
  const [laden, empty] = data.day?.noun ? ["Vehicle with riders", "With none"] : ["Car with riders", "Driver alone"];
  const cars = data.day ? [entry(laden, CAR_COLOURS.shared, "car"), entry(empty, CAR_COLOURS.alone, "car")] : [];
  const everyone = data.noun === "traveller" || data.groups.length > 1 ? [entry("Everyone", "#9bb7cb")] : [];
  $("map-key").replaceChildren(
    ...members.slice(0, COLOURS.length).map(({ id }, place) => entry(id, colourOf(place))), ...everyone, ...cars);
}

function choose(index, link = true) {
  const before = chosen, person = (chosen = data.people[index]), group = data.groups[person.group];
  const inTimeline = $("timeline").contains(document.activeElement);
  const members = (group?.members ?? []).map((member) => data.people[member]);
  $("itinerary").replaceChildren(itinerary(person));
  $("paper").replaceChildren(itinerary(person));
  $("print-group").hidden = members.length < 2;
  for (const button of $("results").querySelectorAll("button")) button.setAttribute("aria-current", +button.dataset.person === index);
  drawKey(members);
  const routes = members.map(({ paths }, place) => [colourOf(place), paths]);
  map.show(routes, members.indexOf(person), before?.group !== person.group || !inTimeline);
  drawCharts();
  if (inTimeline) $("timeline").querySelector("[aria-current=true]").focus();
  if (link) history.replaceState(null, "", `#${new URLSearchParams({ id: person.id })}`);
}

function drawCharts() {
  drawTimeline(data.groups[chosen?.group], chosen, choose);
  drawProfile(data.groups[chosen?.group], chosen);
  drawScatter(chosen, (members, what) => {
    $("search").value = "";
    list(members, `with ${what}`);
    choose(matches[0]);
    $("results").querySelector("button").focus();
  });
}

$("search").oninput = search;
$("order").onchange = search;
$("search").onkeydown = (event) => {
  if (event.key === "Enter" && matches.length) choose(matches[0]);
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  $("results").querySelector("button")?.focus();
};
$("results").onscroll = ({ target }) => target.scrollTop + 2 * target.clientHeight > target.scrollHeight && listMore();
$("results").onkeydown = (event) => {
  const row = event.target.closest("li");
  if (!row || !["ArrowDown", "ArrowUp"].includes(event.key)) return;
  event.preventDefault();
  if (!row.nextSibling) listMore();
  const next = event.key === "ArrowDown" ? (row.nextSibling ?? row).firstChild : row.previousSibling?.firstChild;
  (next ?? $("search")).focus();
};
const printing = document.documentElement.classList, printsWhole = printing.contains("whole");
function printItineraries() {
  printing.remove("whole");
  print();
}
$("print").onclick = printItineraries;
$("print-group").onclick = () => {
  $("paper").replaceChildren(...data.groups[chosen.group].members.map((member) => itinerary(data.people[member])));
  printItineraries();
};
onafterprint = () => {
  printing.toggle("whole", printsWhole);
  if (chosen) $("paper").replaceChildren(itinerary(chosen));
};
onresize = drawCharts;

function followLink() {
  const id = new URLSearchParams(location.hash.slice(1)).get("id");
  const linked = data.people.findIndex((person) => person.id === id);
  if (chosen && linked < 0) return; // a link to a section
  const sharer = data.people.findIndex((person) => person.bars.some((bar) => bar[2] === "together"));
  if (data.people.length) choose(linked >= 0 ? linked : Math.max(sharer, 0), linked >= 0);
  if (data.opens_wide && linked < 0) $("zoom-all").click();
}
// A name in a section leads to their itinerary, even if it is the one already shown.
for (const link of document.querySelectorAll(".part a")) {
  link.onclick = () => $(innerWidth > 760 ? "finder" : "itinerary-card").scrollIntoView();
}
onhashchange = followLink;
search();
followLink();
if (data.day) showDay(map);
