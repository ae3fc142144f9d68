const LARGEST_BUBBLE = 18;

/** An SVG with a grid. Each axis is { low, high, ticks, text, title }. Marks may reach `inset` past the values. */
function frame(width, height, across, up, description, inset = 0) {
  const [left, right, top, bottom] = [46, width - 20, 28, height - (across.title ? 44 : 24)];
  const x = (value) => left + inset + ((value - across.low) / (across.high - across.low)) * (right - left - inset);
  const y = (value) => bottom - inset + ((value - up.low) / (up.high - up.low)) * (top - bottom + inset);
  const chart = svg("svg", { width, height, role: "img", "aria-label": description },
    up.ticks.flatMap((value) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, up.text(value)),
    ]),
    across.ticks.map((value) => svg("text", { x: x(value), y: bottom + 18, "text-anchor": "middle" }, across.text(value))),
    svg("text", { x: 0, y: 12 }, up.title),
    svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, across.title ?? ""));
  return { chart, x, y };
}

function axis(values, least, steps, title, unit = "") {
  const [low, high] = extent([0, least, ...extent(values).filter(Number.isFinite)]), margin = (high - low) / 25;
  const step = roundUp((high - low) / Math.max(steps, 2));
  return { low: low - margin, high: high + margin, ticks: ticks(low, high + margin, step), title, text: (v) => number(v) + unit };
}

/** Travellers who fall close together make one bubble, whose area counts them. */
function drawScatter(chosen, pick) {
  const points = data.people.map((person) => person.point).filter(Boolean), box = $("scatter");
  $("scatter-card").hidden = !points.length;
  if (!points.length) return;
  const middle = (side) => points.map((point) => point[side]).sort((a, b) => a - b)[points.length >> 1];
  const prompt = points.filter(([delay]) => delay <= 0.5).length;
  const summary = `The median traveller saves ${number(middle(1))}%. ${number(prompt)} of ${number(points.length)} take no longer than alone.`;
  $("scatter-summary").textContent = `${summary} Larger bubbles are more people; choose one to list them.`;
  const { chart, x, y } = frame(box.clientWidth, 300,
    axis(points.map((point) => point[0]), 5, box.clientWidth / 70, "Minutes longer than alone"),
    axis(points.map((point) => point[1]), 10, 6, data.saving, "%"), summary, LARGEST_BUBBLE - 8);
  const cells = new Map();
  data.people.forEach(({ point }, index) => {
    if (!point) return;
    const key = `${Math.round(x(point[0]) / 8)} ${Math.round(y(point[1]) / 8)}`;
    cells.has(key) ? cells.get(key).push(index) : cells.set(key, [index]);
  });
  const bubbles = [...cells.values()].sort((a, b) => b.length - a.length);
  const radius = (count) => Math.max(3, Math.min(6, LARGEST_BUBBLE / Math.sqrt(bubbles[0].length)) * Math.sqrt(count));
  for (const members of bubbles) {
    const [delay, saved] = data.people[members[0]].point;
    const what = `about ${number(saved)}% saved and ${number(delay)} min longer`;
    chart.append(svg("circle", { class: "bubble", cx: x(delay), cy: y(saved), r: radius(members.length), onclick: () => pick(members, what) },
      svg("title", {}, `${number(members.length)} with ${what}`)));
  }
  if (chosen?.point) chart.append(svg("circle", { class: "chosen", cx: x(chosen.point[0]), cy: y(chosen.point[1]), r: 9 }));
  box.replaceChildren(chart);
}

function drawTimeline(group, chosen, choose) {
  $("timeline-card").hidden = !group?.members.some((member) => data.people[member].bars.length);
  if ($("timeline-card").hidden) return;
  $("group-name").textContent = data.noun === "shift" ? group.name : `${group.name}: who joins whom`;
  const [low, high] = extent(group.members.flatMap((m) => data.people[m].bars.flatMap((bar) => bar.slice(0, 2))));
  const share = (seconds) => `${(100 * seconds) / (high - low || 1)}%`;
  const at = (kind, seconds, ...text) => html("span", { class: kind, style: { left: share(seconds - low) } }, ...text);
  const lane = (name, ...marks) => html("div", { class: "lane" }, name, html("div", { class: "track", "aria-hidden": true }, ...marks));
  // Events too close for a badge each have one between them.
  $("timeline").replaceChildren(lane(html("span")));
  const width = $("timeline").querySelector(".track").clientWidth, badges = [], close = (40 * (high - low)) / width;
  group.events.forEach(([seconds], n) => {
    if (badges.length && seconds - badges.at(-1).seconds < close) badges.at(-1).last = n + 1;
    else badges.push({ seconds, first: n + 1 });
  });
  $("timeline").replaceChildren(
    lane(html("span"), badges.map(({ seconds, first, last }) => at("badge", seconds, last ? `${first}–${last}` : `${first}`))),
    ...group.members.map((member, place) => {
      const person = data.people[member];
      return lane(
        html("button", { "aria-current": person === chosen, title: person.id, onclick: () => choose(member) }, person.id),
        group.events.map(([seconds]) => at("rule", seconds)),
        person.bars.map(([from, until, kind, label]) => html("span", {
          class: `bar ${kind}`, title: `${clock(from)} to ${clock(until)}, ${label}`,
          style: { left: share(from - low), width: share(until - from), "--colour": colourOf(place) },
        })));
    }),
    lane(html("span"), clockTicks(low, high, width / 60).map((seconds) => at("tick", seconds, clock(seconds)))));
  $("events").replaceChildren(...group.events.map(([seconds, text], n) =>
    html("li", {}, html("span", { class: "badge" }, `${n + 1}`), html("b", {}, clock(seconds)), html("span", {}, text))));
  if (!group.events.length) $("events").append(html("p", { class: "quiet" }, "Nobody here shares a ride."));
}

/** Each choice's heights, with the chosen one's drawn last and boldest. */
function drawProfile(group, chosen) {
  const members = (group?.members ?? []).map((member) => data.people[member]), box = $("profile");
  const points = members.flatMap((person) => person.profile?.flat() ?? []);
  $("profile-card").hidden = !points.length;
  if (!points.length) return;
  // A few metres must not look like a mountain.
  const [low, top] = extent(points.map((point) => point[1])), high = Math.max(top, low + 30), step = roundUp((high - low) / 5);
  const floor = step * Math.floor(low / step), ceiling = step * Math.ceil(high / step);
  const up = { low: floor, high: ceiling, ticks: ticks(floor, ceiling, step), title: "Metres above the sea", text: number };
  const { chart, x, y } = frame(box.clientWidth, 260, axis(points.map((point) => point[0]), 0.2, box.clientWidth / 70, "Kilometres from the start"), up,
    `Heights from ${number(low)} to ${number(top)} metres`);
  for (const person of [...members.filter((other) => other !== chosen), chosen]) {
    chart.append(...person.profile.map((run) => svg("polyline", {
      class: person === chosen ? "profile own" : "profile", style: { "--colour": colourOf(members.indexOf(person)) },
      points: run.map(([km, metres]) => `${x(km).toFixed(1)},${y(metres).toFixed(1)}`).join(" "),
    }, svg("title", {}, person.id))));
  }
  box.replaceChildren(chart);
}
