// Draws the charts that book/_ext/vega_charts.py leaves in a page.

// Vega wraps no text, but it takes a list of lines.
function wrapTitles(view) {
  const x = view.encoding?.x;
  if (typeof x?.title === "string") x.title = x.title.match(/\S.{0,31}(?=\s|$)|\S+/g);
  view.layer?.forEach(wrapTitles);
}
const WRAPPED_LABEL = "split(replace(datum.label, /^(?=.{25})(.{1,24}) /, '$1\\n'), '\\n')";

for (const element of document.querySelectorAll(".crossparse-chart")) {
  const spec = JSON.parse(element.dataset.spec);
  // On a phone, narrow a single plot instead of shrinking its text. A folded one has no width yet.
  const room = element.clientWidth || window.innerWidth - 64;
  if (room < 560 && (spec.mark || spec.layer) && !spec.width?.step) {
    spec.width = Math.min(room, spec.width ?? room);
    spec.autosize = { type: "fit-x", contains: "padding" };
    spec.config = { ...spec.config };
    spec.config.axisX = { ...spec.config.axisX, titleAnchor: "end", labelSeparation: 6 };
    spec.config.axisYDiscrete = { labelExpr: WRAPPED_LABEL, labelFontSize: 11 };
    spec.config.legend = { ...spec.config.legend, columns: 1 };
    wrapTitles(spec);
  }
  // SVG, unlike a canvas, follows the page's text colour and lets the browser shape Devanagari.
  vegaEmbed(element, spec, { renderer: "svg", actions: false });
}
