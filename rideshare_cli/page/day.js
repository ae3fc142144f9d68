// A simulated day: charts over time, and a slider that moves the cars on the map.
function showDay(map) {
  const { from_s: low, until_s: high, charts } = data.day, slider = $("time");
  const cars = data.day.cars.map((car) => ({ ...car, points: decode(car.shape) }));
  let rules = [], timer = null;

  function drawCharts() {
    const boxes = Object.keys(charts).map(() => html("div"));
    $("day-charts").replaceChildren(...boxes);
    rules = Object.entries(charts).map(([title, lines], n) => {
      const width = boxes[n].clientWidth, values = Object.values(lines).flat().map((point) => point[1]);
      const across = { low, high, ticks: clockTicks(low, high, width / 70), text: clock };
      const description = Object.entries(lines).map(([name, points]) => `${name}: up to ${number(extent(points.map((p) => p[1]))[1])}`);
      const { chart, x, y } = frame(width, 190, across, axis(values, 2, 4, title), `${title}. ${description.join(". ")}`);
      const rule = svg("line", { y1: 20, y2: 168, stroke: "#16232e", "stroke-dasharray": 3 });
      chart.append(rule, ...Object.values(lines).flatMap((points, place) => [
        svg("polyline", { points: points.map(([at, value]) => `${x(at)},${y(value)}`).join(" "), fill: "none", stroke: colourOf(place), "stroke-width": 2 }),
        ...points.map(([at, value]) => svg("circle", { cx: x(at), cy: y(value), r: 2, fill: colourOf(place) })),
      ]));
      boxes[n].append(chart, html("ul", { class: "key" }, Object.keys(lines).map((name, place) =>
        html("li", {}, html("i", { style: { "--colour": colourOf(place) } }), name))));
      return (now) => fill(rule, { x1: x(now), x2: x(now) }, []);
    });
    move();
  }

  const outAt = (now) => cars.filter(({ loads }) => loads[0][0] <= now && now <= loads.at(-1)[0]);

  function move() {
    const now = +slider.value;
    map.cars = outAt(now).map(({ points, times, loads }) => {
      const next = times.findIndex((time) => time > now), riders = loads.findLast(([time]) => time <= now)[1];
      if (next <= 0) return [points.at(next), riders];
      const share = (now - times[next - 1]) / (times[next] - times[next - 1]);
      return [points[next].map((to, axis) => to * share + points[next - 1][axis] * (1 - share)), riders];
    });
    const riding = map.cars.reduce((sum, [, riders]) => sum + riders, 0);
    $("now").textContent = `${clock(now)} · ${counted(map.cars.length, data.day.noun ?? "car")} out, with ${counted(riding, "rider")}`;
    slider.setAttribute("aria-valuetext", $("now").textContent);
    rules.forEach((rule) => rule(now));
    map.draw();
  }

  function playOrPause() {
    if (timer) clearInterval(timer);
    else if (+slider.value >= high) slider.value = low;
    timer = timer ? null : setInterval(() => {
      slider.stepUp();
      move();
      if (+slider.value >= high) playOrPause();
    }, 80);
    $("play").textContent = timer ? "Pause" : "Play";
  }

  const busiest = ticks(low, high, 600).sort((a, b) => outAt(b).length - outAt(a).length)[0];
  Object.assign(slider, { min: low, max: high, oninput: move });
  slider.value = busiest ?? low;
  $("play").onclick = playOrPause;
  addEventListener("resize", drawCharts);
  drawCharts();
}
