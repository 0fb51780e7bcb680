"use strict";

// Okabe and Ito's colours, which readers with colour blindness can tell apart.
const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"];

function dataset(series, index) {
  const colour = colours[(series.colour < 0 ? index : series.colour) % colours.length];
  return {
    type: series.style === "bars" ? "bar" : "scatter",
    label: series.name,
    data: series.points.map(([x, y]) => ({ x, y })),
    showLine: series.style !== "markers",
    pointRadius: ["markers", "both"].includes(series.style) ? 3.5 : 0,
    pointHitRadius: 6,
    borderDash: series.style === "dashed" ? [6, 4] : [],
    borderWidth: series.style === "bars" ? 0 : 1.8,
    borderColor: colour,
    backgroundColor: colour,
    barPercentage: 0.95,
    categoryPercentage: 1,
  };
}

function axis({ label, log }) {
  const plain = (value) => String(Number(value.toPrecision(10)));
  const leadingDigit = (value) => value.toExponential(1).slice(0, 3);
  const sparse = (value) => (["1.0", "2.0", "5.0"].includes(leadingDigit(value)) ? plain(value) : "");
  return {
    type: log ? "logarithmic" : "linear",
    title: { display: true, text: label },
    ticks: { callback: log ? sparse : plain },
  };
}

function equalizeAxes(chart) {
  const { x, y } = chart.scales;
  const perPixel = Math.max((x.max - x.min) / x.width, (y.max - y.min) / y.height);
  for (const [scale, pixels] of [[x, x.width], [y, y.height]]) {
    const middle = (scale.min + scale.max) / 2;
    const options = chart.options.scales[scale.id];
    options.min = middle - (perPixel * pixels) / 2;
    options.max = middle + (perPixel * pixels) / 2;
    options.ticks.includeBounds = false;
  }
  chart.update();
}

function draw(canvas) {
  const data = JSON.parse(canvas.dataset.chart);
  const chart = new Chart(canvas, {
    type: "scatter",
    data: { datasets: data.series.map(dataset) },
    options: {
      animation: false,
      devicePixelRatio: Math.max(window.devicePixelRatio, 2),
      maintainAspectRatio: false,
      scales: { x: axis(data.x), y: axis(data.y) },
      plugins: {
        legend: {
          display: data.series.length > 1,
          labels: { boxWidth: 18, boxHeight: 1, filter: (item) => item.text !== "" },
        },
      },
    },
  });
  if (data.equalAxes) equalizeAxes(chart);
}

function addStepper(group) {
  const states = [...group.children];
  if (states.length < 2) return;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const choice = make("select", { ariaLabel: "State" });
  choice.append(...states.map((state) => new Option(state.dataset.label)));
  const slider = make("input", { type: "range", min: 0, max: states.length - 1, ariaLabel: "State" });
  const show = (wanted) => {
    choice.selectedIndex = slider.value = Math.max(0, Math.min(wanted, states.length - 1));
    states.forEach((state, index) => state.classList.toggle("away", index !== choice.selectedIndex));
  };
  const button = (textContent, step) =>
    make("button", { textContent, onclick: () => show(choice.selectedIndex + step) });
  choice.onchange = () => show(choice.selectedIndex);
  slider.oninput = () => show(Number(slider.value));
  const bar = make("nav");
  bar.append(button("Earlier", -1), slider, button("Later", 1), choice);
  group.prepend(bar);
  show(states.length - 1);
}

// report.html#only=a,b shows just those figures, for a screenshot.
if (location.hash.startsWith("#only=")) {
  const ids = decodeURIComponent(location.hash.slice(6)).split(",");
  document.body.replaceChildren(...ids.map((id) => document.getElementById(id)).filter(Boolean));
  document.body.className = "only";
}
document.querySelectorAll(".states").forEach(addStepper);
document.querySelectorAll("canvas[data-chart]").forEach(draw);
