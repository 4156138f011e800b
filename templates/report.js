"use strict";
(function () {
  const marks = document.documentElement.dataset;

  function number(value) {
    if (typeof value !== "number") return "–";
    const parts = String(Math.round(value * 10) / 10).split(".");
    parts[0] = parts[0].replace(/\B(?=(\d{3})+$)/g, marks.thousands);
    return parts.join(marks.decimal);
  }

  // Options arrive as JSON, which cannot hold functions: number formats are added here.
  function complete(options, box) {
    options.textStyle = { fontFamily: "Arial, sans-serif" };
    // Tooltips are drawn, never parsed as HTML, so a name cannot become markup.
    Object.assign(options.tooltip, { renderMode: "richText", confine: true, valueFormatter: number });
    // Where only single points have a tooltip, the bars are a background.
    for (const s of options.series) s.silent = options.tooltip.trigger === "item" && s.type === "bar";
    for (const s of options.series) if (s.type === "bar" && !s.stack) s.barMaxWidth = 64;
    for (const axis of options.xAxis.concat(options.yAxis)) {
      axis.axisLabel = Object.assign({ color: "#44515e", fontSize: 11, lineHeight: 13 }, axis.axisLabel);
      axis.nameTextStyle = { color: "#44515e" };
      if (axis.data && !axis.inverse && axis.data.some(name => name.includes("\n"))) axis.nameGap += 12;
      const label = axis.axisLabel;
      label.showMinLabel = label.showMaxLabel = null;
      if (!axis.data) {
        label.formatter = number;
      } else if (axis.inverse) {
        Object.assign(label, { interval: 0, width: Math.min(260, box.clientWidth / 3), overflow: "break" });
      } else if (label.interval === "0") {
        Object.assign(label, { interval: 0, width: (box.clientWidth - 70) / axis.data.length, overflow: "truncate", ellipsis: "…" });
      } else if (/^\d\d:\d\d$/.test(axis.data[0]) && axis.data.length > 16) {
        const hours = Math.ceil(axis.data.length / 4 / (box.clientWidth / 55));
        label.interval = (_, time) => time.endsWith(":00") && parseInt(time, 10) % hours === 0;
      }
    }
    if (options.legend.show) { // leave room for as many lines as the legend takes
      const width = options.series.reduce((sum, s) => sum + 30 + 7 * s.name.length, 0);
      options.grid[0].top = 34 + 22 * Math.ceil(width / box.clientWidth);
    }
    return options;
  }

  const drawn = new Map();

  function draw(box) {
    if (!box.clientWidth) return; // folded away: it is drawn when it opens
    const chart = drawn.get(box) || echarts.init(box, null, { renderer: "svg" });
    drawn.set(box, chart);
    chart.resize();
    chart.setOption(complete(JSON.parse(box.closest("figure").querySelector("script").textContent), box), true);
    // With a view box, the drawing scales to the printed page.
    box.querySelector("svg").setAttribute("viewBox", "0 0 " + chart.getWidth() + " " + chart.getHeight());
  }

  let printing = false;
  if (window.echarts) {
    const watcher = new ResizeObserver(entries => {
      for (const { target } of entries) {
        const chart = drawn.get(target);
        if (!printing && !matchMedia("print").matches && (!chart || chart.getWidth() !== target.clientWidth)) draw(target);
      }
    });
    for (const box of document.querySelectorAll(".chart")) {
      draw(box);
      watcher.observe(box);
    }
  }

  let opened = [];
  addEventListener("beforeprint", () => {
    printing = true;
    opened = opened.concat(Array.from(document.querySelectorAll("details:not([open])")));
    for (const fold of opened) fold.open = true;
  });
  addEventListener("afterprint", () => {
    for (const fold of opened.splice(0)) fold.open = false;
    printing = false;
  });
})();
