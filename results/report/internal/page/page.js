"use strict";

const library = JSON.parse(document.getElementById("films").textContent);
const red = "#e8112d", yellow = "#ffe600";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// Strips are decoded when first wanted, since most cases are never picked.
const images = [];
function stripImage(index) {
  if (!images[index]) {
    images[index] = new Image();
    images[index].src = "data:image/jpeg;base64," + library.strips[index];
  }
  return images[index];
}

// A Clock is a chart across which time runs.
class Clock {
  constructor(svg) {
    this.svg = svg;
    [this.left, this.right, this.top, this.bottom, this.from, this.to] = svg.dataset.clock.split(" ").map(Number);
  }

  point(time) {
    if (!this.cursor) {
      this.cursor = this.svg.appendChild(document.createElementNS(this.svg.namespaceURI, "path"));
      this.cursor.classList.add("cursor");
    }
    const share = (time - this.from) / (this.to - this.from);
    const x = this.left + share * (this.right - this.left);
    this.cursor.setAttribute("d", share >= 0 && share <= 1 ? `M${x} ${this.top}V${this.bottom}` : "M0 0");
  }

  // The ends of the time axis, in the window's pixels.
  ends() {
    const box = this.svg.getBoundingClientRect();
    return [this.left, this.right].map((x) => box.left + (x * box.width) / this.svg.viewBox.baseVal.width);
  }

  timeAt(clientX) {
    const [left, right] = this.ends();
    return this.from + ((clientX - left) / (right - left)) * (this.to - this.from);
  }
}

class Screen {
  constructor(element) {
    this.element = element;
    this.film = library.films[element.dataset.film];
    this.canvas = element.querySelector("canvas");
    this.output = element.querySelector("output");
  }

  // The caption changes with the picture, never before it.
  show(time, marked, outlined) {
    const film = this.film, context = this.canvas.getContext("2d"), { width, height } = this.canvas;
    const picture = Math.floor(((time - film.start) * film.fps) / film.stride + 1e-6);
    this.wanted = [time, marked, outlined];
    if (picture < 0 || picture >= film.pictures) {
      context.clearRect(0, 0, width, height);
      this.output.value = "no picture at this time";
      return;
    }
    const strip = Math.floor(picture / film.perStrip), image = stripImage(film.strips[strip]);
    stripImage(film.strips[(strip + 1) % film.strips.length]);
    if (!image.complete) {
      image.addEventListener("load", () => this.show(...this.wanted), { once: true });
      return;
    }
    context.drawImage(image, 0, (picture % film.perStrip) * film.pitch, width, height, 0, 0, width, height);
    const frame = picture * film.stride;
    if (!film.psnr) {
      this.output.value = `frame ${film.first + frame}`;
      return;
    }
    const rowsOf = (mask) => [...Array(32).keys()].filter((row) => (mask >>> row) & 1);
    const rows = rowsOf(film.concealed[frame]);
    const between = film.concealed.slice(Math.max(0, frame - film.stride + 1), frame).reduce((a, b) => a | b, 0);
    const lost = rows.length ? ` · ${rows.length} ${rows.length > 1 ? "rows" : "row"} lost` : "";
    this.output.value = `${film.psnr[frame].toFixed(2)} dB${lost}`;
    if (outlined && film.regions) this.outline(context, atob(film.regions[picture]));
    if (!marked) return;
    for (const row of rowsOf(between)) this.markRow(context, row, red, "#fff");
    for (const row of rows) this.markRow(context, row, "#fff", red);
  }

  // It draws each side of a macroblock of the region that has no other beside it.
  outline(context, bits) {
    const { regionColumns: columns, blockSide } = this.film, { width, height } = this.canvas;
    const bit = (block) => (bits.charCodeAt(block >> 3) >> (block & 7)) & 1;
    const inside = (column, row) => column >= 0 && column < columns && row >= 0 && bit(row * columns + column);
    const edge = (blocks, most) => Math.min(Math.round(blocks * blockSide), most);
    context.fillStyle = yellow;
    for (let block = 0; block < 8 * bits.length; block++) {
      if (!bit(block)) continue;
      const column = block % columns, row = Math.floor(block / columns);
      const left = edge(column, width), right = edge(column + 1, width), top = edge(row, height), bottom = edge(row + 1, height);
      if (!inside(column - 1, row)) context.fillRect(left, top, 1, bottom - top);
      if (!inside(column + 1, row)) context.fillRect(right - 1, top, 1, bottom - top);
      if (!inside(column, row - 1)) context.fillRect(left, top, right - left, 1);
      if (!inside(column, row + 1)) context.fillRect(left, bottom - 1, right - left, 1);
    }
  }

  // Bars at the edges leave the damage itself in view.
  markRow(context, row, rim, fill) {
    const width = this.canvas.width, bar = Math.ceil(width / 40), height = this.film.rowHeight;
    for (const [colour, spare] of [[rim, 1], [fill, 0]]) {
      context.fillStyle = colour;
      context.fillRect(0, row * height + 1 - spare, bar + spare, height - 2 + 2 * spare);
      context.fillRect(width - bar - spare, row * height + 1 - spare, bar + spare, height - 2 + 2 * spare);
    }
  }
}

class Player {
  constructor(element, otherClocks) {
    this.element = element;
    this.from = Number(element.dataset.from);
    this.step = Number(element.dataset.step);
    this.screens = all(".screen", element).map((screen) => new Screen(screen));
    this.clocks = all("svg[data-clock]", element).map((svg) => new Clock(svg));
    this.otherClocks = otherClocks;
    [this.button, this.speed, this.marked, this.scrubber, this.readout] =
      ["button", "select", "[type=checkbox]", "[type=range]", ".time"].map((selector) => element.querySelector(selector));
    this.outlined = element.querySelector(".outlined");
    this.listen();
  }

  listen() {
    this.button.onclick = () => this.play(!this.playing);
    this.marked.onchange = () => this.show();
    this.outlined?.addEventListener("change", () => this.show());
    this.scrubber.oninput = () => this.seek(this.scrubber.valueAsNumber);
    for (const clock of this.clocks) {
      clock.svg.onpointerdown = clock.svg.onpointermove = (event) => {
        if (event.buttons & 1) this.seek(Math.round((clock.timeAt(event.clientX) - this.from) / this.step));
      };
    }
    new ResizeObserver(() => this.alignScrubber()).observe(this.element);
    // It starts by itself when first seen, unless the reader has touched it or wants no motion.
    new IntersectionObserver((entries) => {
      const inView = entries.at(-1).isIntersecting;
      if (inView && this.playing === undefined) this.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    }).observe(this.scrubber);
  }

  alignScrubber() {
    const thumb = 16, clock = this.clocks.find((c) => c.svg.getBoundingClientRect().width > 0);
    if (!clock) return;
    const [left, right] = clock.ends(), steps = Number(this.scrubber.max);
    this.scrubber.style.marginLeft = `${left - this.element.getBoundingClientRect().left - thumb / 2}px`;
    this.scrubber.style.width = `${((right - left) * steps * this.step) / (clock.to - clock.from) + thumb}px`;
  }

  seek(position) {
    this.play(false);
    this.scrubber.value = position;
    this.show();
  }

  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.request);
    let position = this.scrubber.valueAsNumber, before;
    const advance = (now) => {
      const seconds = Math.min(0.25, (now - (before ?? now)) / 1000); // a hidden tab resumes where it was
      before = now;
      position = (position + (seconds * this.speed.value) / this.step) % (Number(this.scrubber.max) + 1);
      if (Math.floor(position) !== this.scrubber.valueAsNumber) {
        this.scrubber.value = Math.floor(position);
        this.show();
      }
      this.request = requestAnimationFrame(advance);
    };
    if (playing) this.request = requestAnimationFrame(advance);
  }

  show() {
    const time = this.from + this.scrubber.valueAsNumber * this.step;
    this.readout.value = `${time.toFixed(2)} s`;
    for (const screen of this.screens) if (!screen.element.hidden) screen.show(time, this.marked.checked, this.outlined?.checked);
    for (const clock of this.clocks) clock.point(time);
    if (this.playing !== undefined) for (const clock of this.otherClocks) if (!clock.svg.closest("[hidden]")) clock.point(time);
  }

  // Each screen in view gets a colour, which its line and its row of ticks share.
  recolour() {
    let rank = 0;
    for (const screen of all(".received", this.element)) {
      const colour = library.colours[rank % library.colours.length], id = screen.dataset.cases;
      screen.style.setProperty("--colour", colour);
      for (const path of all(`[data-series="${id}"], [data-series="ticks ${id}"]`, this.element)) {
        path.toggleAttribute("hidden", screen.hidden);
        path.setAttribute("stroke", colour);
        if (path.dataset.series !== id) path.setAttribute("transform", `translate(0 ${-3.5 * rank})`);
      }
      if (!screen.hidden) rank++;
    }
  }
}

const otherClocks = all("svg[data-clock]").filter((svg) => !svg.closest(".player")).map((svg) => new Clock(svg));
const players = all(".player").map((element) => new Player(element, otherClocks));
const picker = document.getElementById("picker");

function showPicked() {
  if (picker) {
    const picked = new Set(all(":checked", picker).map((box) => box.value));
    for (const element of all("[data-cases]")) element.hidden = !element.dataset.cases.split(" ").some((id) => picked.has(id));
  }
  for (const player of players) {
    player.recolour();
    player.show();
  }
}

if (picker && matchMedia("(max-width: 999.98px)").matches) picker.open = false; // it would cover too much
picker?.addEventListener("change", showPicked);
showPicked();
