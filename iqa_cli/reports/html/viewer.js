// The chosen row's pictures, in one of four views. They are parsed and decoded only when their row is chosen.

const FLICKER_MS = 500;

const viewer = {
  pictures: null,
  wanted: "side",
  change: -1,
  timer: null,
  paused: matchMedia("(prefers-reduced-motion: reduce)").matches,

  open(row) {
    $("viewer").hidden = !row;
    if (!row) return;
    const pictures = (this.pictures = JSON.parse(row.querySelector("script").textContent));
    pictures.urls.unshift(row.querySelector("img")?.src);
    $("title").textContent = row.querySelector(".name").textContent;
    $("notes").replaceChildren(...row.querySelector(".notes").cloneNode(true).children);
    $("remark").textContent = [this.fidelity(), pictures.remark].join(" ").trim();
    $("tools").hidden = stage.element.hidden = !pictures.urls[0];
    for (const side of ["reference", "test"]) {
      const caption = [pictures.captions[side], row.dataset.frame, row.dataset[side]];
      $(side).querySelector("span").textContent = caption.filter(Boolean).join(" · ");
      this.fill(side, this.images(side));
    }
    for (const option of $("kind").options) option.disabled = !pictures.layers[option.value];
    if ($("kind").selectedOptions[0].disabled) $("kind").selectedIndex = $("kind").querySelector(":enabled")?.index ?? 0;
    stage.element.classList.toggle("partial", Boolean(pictures.closeUp));
    stage.size = pictures.size.map((length) => length || 1);
    $("change").disabled = $("outline").disabled = !pictures.areas.length;
    this.turnTo(-1);
    this.setView(this.wanted);
    if (pictures.opensZoomed) this.turnTo(0);
    else stage.show(pictures.closeUp ?? [0, 0, ...stage.size]);
  },

  fidelity() {
    const { closeUp, layers } = this.pictures;
    if (closeUp) return "Only the clear part has its exact pixels, to keep the page small.";
    const isExact = [...(layers.reference ?? []), ...(layers.test ?? [])].every((layer) => layer.exact);
    return isExact ? "" : "These are thumbnails, not the exact pixels.";
  },

  placed(tag, className, box) {
    const element = Object.assign(document.createElement(tag), { className });
    ["x", "y", "w", "h"].forEach((name, n) => element.style.setProperty(`--${name}`, box[n]));
    return element;
  },

  images(name, className = "") {
    return (this.pictures.layers[name] ?? []).map(({ url, box, exact }) =>
      Object.assign(this.placed("img", `${className} ${exact ? "exact" : ""}`, box), {
        src: this.pictures.urls[url],
        alt: name,
      }),
    );
  },

  fill(pane, images) {
    const outlines = this.pictures.areas.filter((area) => area.outlined).map(({ box }) => this.placed("div", "area", box));
    $(pane).querySelector(".frame").replaceChildren(...images, ...outlines);
  },

  // A row that lacks the wanted view is shown side by side, and the next row that has it gets it again.
  setView(wanted) {
    const { layers } = this.pictures;
    const both = layers.reference && layers.test;
    const offered = { side: true, slider: both, flicker: both, heat: layers[$("kind").value] };
    const view = offered[wanted] ? wanted : "side";
    this.wanted = wanted;
    stage.element.dataset.view = view;
    for (const button of $("views").children) {
      button.disabled = !offered[button.dataset.view];
      button.setAttribute("aria-pressed", button.dataset.view === view);
    }
    for (const control of document.querySelectorAll("[data-for]")) control.hidden = control.dataset.for !== view;
    for (const side of ["reference", "test"]) $(side).hidden = view === "heat" || !layers[side];
    $("heat").hidden = view !== "heat";
    if (view === "heat") this.drawHeat();
    this.flicker();
    stage.draw();
  },

  drawHeat() {
    const { value, text } = $("kind").selectedOptions[0];
    const [behind, heat] = [this.images("reference"), this.images(value, "heat")];
    const rough = (image) => !image.classList.contains("exact");
    const stack = this.pictures.closeUp ? [...behind, ...heat].sort((a, b) => rough(b) - rough(a)) : [...behind, ...heat];
    this.fill("heat", stack);
    $("heat").querySelector("span").textContent = text;
    for (const legend of document.querySelectorAll(".legend")) legend.hidden = legend.dataset.kind !== value;
  },

  swap() {
    stage.element.classList.toggle("swapped");
  },

  flicker(paused = this.paused) {
    this.paused = paused;
    $("pause").textContent = paused ? "Play" : "Pause";
    clearInterval(this.timer);
    if (stage.element.dataset.view === "flicker" && !paused) this.timer = setInterval(this.swap, FLICKER_MS);
  },

  // Go to one of the changes, or with -1 to none. Its place is given as --ignore takes it.
  turnTo(change) {
    const { areas, places, size } = this.pictures;
    this.change = change;
    $("change").textContent = change >= 0 && areas.length > 1 ? "Next change" : "Zoom to change";
    $("place").textContent = size[0] ? size.join(" × ") : "";
    if (change < 0) return;
    $("place").textContent = `Change ${change + 1} of ${areas.length}: X,Y,W,H = ${places[change]}`;
    stage.show(areas[change].box, 24);
  },
};

for (const button of $("views").children) button.addEventListener("click", () => viewer.setView(button.dataset.view));
$("kind").addEventListener("change", () => viewer.drawHeat());
$("change").addEventListener("click", () => viewer.turnTo((viewer.change + 1) % viewer.pictures.areas.length));
$("pause").addEventListener("click", () => viewer.flicker(!viewer.paused));
$("swap").addEventListener("click", () => {
  viewer.flicker(true);
  viewer.swap();
});
$("outline").addEventListener("change", (event) => stage.element.classList.toggle("outlined", event.target.checked));
stage.element.classList.add("outlined");
