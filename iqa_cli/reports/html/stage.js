// The panes, which all show the same part of the image at the same zoom.

const $ = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.max(least, Math.min(value, most));

const stage = {
  element: $("stage"),
  size: [1, 1],
  centre: [0, 0],
  zoom: 1,
  // The box to keep in view as the panes change size; null once the user has zoomed or panned.
  subject: null,

  room() {
    const frame = this.element.querySelector(".pane:not([hidden]) .frame");
    return [Math.max(frame?.clientWidth ?? 0, 32), Math.max(frame?.clientHeight ?? 0, 32)];
  },

  // Side by side, the panes go one above the other if that shows the image larger.
  arrange() {
    const [across, down] = [this.element.clientWidth / this.size[0], this.element.clientHeight / this.size[1]];
    this.element.classList.toggle("stacked", Math.min(across, down / 2) > Math.min(across / 2, down));
  },

  // Above 100% the zoom is whole, so that every pixel is the same size.
  zoomFor([, , width, height], margin) {
    const room = this.room();
    const zoom = Math.min((room[0] - 16) / (width + 2 * margin), (room[1] - 16) / (height + 2 * margin), 16);
    return zoom > 1 ? Math.floor(zoom) : zoom;
  },

  show(box, margin = 0) {
    this.subject = { box, margin };
    this.draw();
  },

  fit() {
    this.show([0, 0, ...this.size]);
  },

  // `held` is a point of a pane, from its centre, that stays where it is.
  zoomTo(zoom, held = [0, 0]) {
    zoom = clamp(zoom, Math.min(this.zoomFor([0, 0, ...this.size], 0), 1), 64);
    this.centre = this.centre.map((place, axis) => place + held[axis] / this.zoom - held[axis] / zoom);
    this.zoom = zoom;
    this.pan(0, 0);
  },

  // To the next power of two.
  step(direction, held) {
    const power = Math.log2(this.zoom);
    this.zoomTo(2 ** (direction > 0 ? Math.floor(power) + 1 : Math.ceil(power) - 1), held);
  },

  pan(...distance) {
    this.centre = this.centre.map((place, axis) => place + distance[axis] / this.zoom);
    this.subject = null;
    this.draw();
  },

  // Where the image's top left corner lies in a pane.
  corner() {
    return this.room().map((length, axis) => Math.round(length / 2 - this.centre[axis] * this.zoom));
  },

  draw() {
    this.arrange();
    if (this.subject) {
      const [x, y, width, height] = this.subject.box;
      this.zoom = this.zoomFor(this.subject.box, this.subject.margin);
      this.centre = [x + width / 2, y + height / 2];
    }
    this.centre = this.room().map((length, axis) => {
      const half = Math.min(length / this.zoom, this.size[axis]) / 2;
      return clamp(this.centre[axis], half, this.size[axis] - half);
    });
    const [left, top] = this.corner();
    for (const [name, value] of Object.entries({ left, top, pixel: this.zoom })) {
      this.element.style.setProperty(`--${name}`, `${value}px`);
    }
    this.element.classList.toggle("sharp", this.zoom >= 1);
    $("actual").textContent = `${Math.round(this.zoom * 100)}%`;
  },

  divide(percent) {
    $("slider").value = percent;
    this.element.style.setProperty("--divide", `${clamp(percent, 0, 100)}%`);
  },
};

function onDrag(element, move) {
  let last = null;
  element.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return;
    element.setPointerCapture(event.pointerId);
    last = event;
  });
  element.addEventListener("pointermove", (event) => {
    if (!element.hasPointerCapture(event.pointerId)) return;
    move(event, last);
    last = event;
  });
}

for (const frame of document.querySelectorAll(".frame")) {
  const fromCentre = (event) => [event.offsetX - frame.clientWidth / 2, event.offsetY - frame.clientHeight / 2];
  let turned = 0; // A touchpad sends many small turns, and a wheel one large.
  onDrag(frame, (event, last) => stage.pan(last.clientX - event.clientX, last.clientY - event.clientY));
  frame.addEventListener("dblclick", (event) => stage.step(event.shiftKey ? -1 : 1, fromCentre(event)));
  frame.addEventListener(
    "wheel",
    (event) => {
      if (event.ctrlKey || event.metaKey) {
        turned += event.deltaY;
        if (Math.abs(turned) >= 30) {
          stage.step(-turned, fromCentre(event));
          turned = 0;
        }
      } else if (stage.room().some((length, axis) => stage.size[axis] * stage.zoom > length)) {
        stage.pan(event.deltaX, event.deltaY);
      } else {
        return;
      }
      event.preventDefault();
    },
    { passive: false },
  );
}

onDrag($("divider"), (event) => {
  const { left, width } = stage.element.getBoundingClientRect();
  stage.divide((100 * (event.clientX - left)) / width);
});
stage.element.addEventListener("keydown", (event) => {
  const distance = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
  if (!distance || event.altKey) return;
  stage.pan(...distance);
  event.preventDefault();
});
$("slider").addEventListener("input", (event) => stage.divide(event.target.valueAsNumber));
$("in").addEventListener("click", () => stage.step(1));
$("out").addEventListener("click", () => stage.step(-1));
$("actual").addEventListener("click", () => stage.zoomTo(1));
$("fit").addEventListener("click", () => stage.fit());
new ResizeObserver(() => stage.draw()).observe(stage.element);
stage.divide(50);
