// The controls. All that is on show follows from `state`, which the address mirrors.
(() => {
  const get = (id) => document.getElementById(id);
  const data = JSON.parse(get("atlas-data").textContent);
  const steps = data.hours.length;
  const projection = makeProjection(data);
  const valueAt = makeValues(data, showNumbers, () => {
    get("hint").textContent = "The numbers cannot be loaded: the folder values must lie beside this page.";
  });
  const state = {};
  const places = Math.max(1, Math.ceil(Math.log10(1000 / (data.grid[1] - data.grid[0]))));
  let pointer = null;
  let pressed = null;
  let player = null;
  let pendingAddress = null;

  const key = () => `${state.quantity.name}_${state.clock}`;
  const timeText = (step) => data.times[state.clock][step];
  const placeText = ({ lat, lon }) =>
    `${Math.abs(lat).toFixed(places)}°${lat < 0 ? "S" : "N"}, ${Math.abs(lon).toFixed(places)}°${lon < 0 ? "W" : "E"}`;

  function valueText({ value, doubt }) {
    if (Number.isNaN(value)) return "No value";
    const number = value.toFixed(state.quantity.decimals).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
    return `${number} ${state.quantity.units}`.trim() + (doubt ? " (uncertain)" : "");
  }

  function readAddress() {
    const asked = new URLSearchParams(location.hash.slice(1));
    const named = (choices, field) =>
      choices.find(({ name }) => name.toLowerCase() === asked.get(field)?.toLowerCase()) ?? choices[0];
    const step = data.hours.indexOf(parseFloat(asked.get("hour")));
    const [lat, lon] = (asked.get("at") ?? "").split(",").map(parseFloat);
    change({
      quantity: named(data.quantities, "quantity"),
      clock: named(data.clocks, "clock").name,
      step: step < 0 ? data.start : step,
      place: projection.toPicture({ lat, lon }) && { lat, lon: wrap(lon) },
    }, false);
  }

  function change(changes, remember = true) {
    Object.assign(state, changes);
    const { quantity, clock, step, place } = state;
    const at = place ? `&at=${+place.lat.toFixed(4)},${+place.lon.toFixed(4)}` : "";
    const address = `#quantity=${quantity.name}&clock=${clock}&hour=${data.hours[step]}${at}`;
    get("permalink").href = address;
    // Browsers refuse a page that rewrites its address at every move of a slider.
    clearTimeout(pendingAddress);
    if (remember) pendingAddress = setTimeout(() => history.replaceState(null, "", address), 150);
    if (changes.place) {
      get("find").elements.lat.value = +place.lat.toFixed(4);
      get("find").elements.lon.value = +place.lon.toFixed(4);
      get("hint").textContent = "";
    }
    if (changes.quantity) showScale();
    showMap();
    showNumbers();
  }

  function showMap() {
    const { quantity, clock, step } = state;
    const pictures = data.pictures[key()];
    const heading = `${quantity.label} at ${timeText(step)}`;
    get("picture").src = get("download").href = pictures[step];
    get("picture").alt = `Contour map of ${heading}`;
    if (steps > 1) new Image().src = pictures[(step + 1) % steps];
    get("heading").textContent = heading;
    get("definition").textContent = quantity.definition + (quantity.units && ` (${quantity.units})`);
    get("time").textContent = timeText(step).replace(/^\d+-\S+ /, "");
    get("hour").value = step;
    get("hour").setAttribute("aria-valuetext", timeText(step));
    for (const input of document.querySelectorAll(".switch input")) {
      input.checked = input.value === (input.name === "clock" ? clock : quantity.name);
    }
    for (const line of document.querySelectorAll(".day-night-line")) line.hidden = clock !== "ut";
    document.querySelector(".key .uncertain")?.classList.toggle("pale", quantity.signed);
  }

  function showScale() {
    const { labels, colours, levels } = state.quantity;
    const room = 8 * Math.max(...labels.map((label) => label.length)) + 8;
    const every = Math.ceil((room * colours.length) / Math.max(get("scale").clientWidth - 40, 1));
    const anchor = Math.max(levels.indexOf(0), 0);
    get("scale").replaceChildren(...labels.map((label, i) => {
      const band = document.createElement("span");
      band.style.background = colours[i] ?? "none";
      if ((i - anchor) % every === 0) band.dataset.label = label;
      return band;
    }));
  }

  function showNumbers() {
    showPointer();
    const { place, step } = state;
    const series = place && data.hours.map((_, i) => valueAt(key(), i, place));
    get("pin").hidden = !place;
    get("found").hidden = !series?.[0];
    if (place) moveTo(get("pin"), projection.toPicture(place));
    if (!series?.[0]) return;
    const about = `${state.quantity.label} at ${placeText(place)}`;
    get("value").textContent = `${valueText(series[step])}\n${about}, ${timeText(step)}`;
    for (const part of [get("curve"), get("table").parentElement]) part.toggleAttribute("hidden", steps === 1);
    if (steps === 1) return;
    get("curve").setAttribute("aria-label", `${about} through time; the table below has the numbers`);
    drawCurve(get("curve"), data.hours, data.times[state.clock], series, step, (picked) => change({ step: picked }));
    get("table").tHead.replaceChildren(row("th", ["Time", state.quantity.label]));
    get("table").tBodies[0].replaceChildren(...series.map((found, i) => row("td", [timeText(i), valueText(found)])));
  }

  function showPointer() {
    const place = pointer && projection.toPlace(pointer.across, pointer.down);
    const found = place && valueAt(key(), state.step, place);
    const band = found ? state.quantity.levels.findLastIndex((level) => level <= found.value) : -1;
    [...get("scale").children].forEach((span, i) => span.classList.toggle("here", i === band));
    const readout = get("readout");
    readout.hidden = !found;
    if (!found) return;
    readout.textContent = `${valueText(found)}\n${placeText(place)}`;
    moveTo(readout, pointer);
    const aside = (past) => (past ? "calc(-100% - 12px)" : "14px");
    readout.style.translate = `${aside(pointer.across > 0.6)} ${aside(pointer.down > 0.25)}`;
  }

  function moveTo(element, { across, down }) {
    element.style.left = `${100 * across}%`;
    element.style.top = `${100 * down}%`;
  }

  function row(tag, texts) {
    const cells = texts.map((textContent) => Object.assign(document.createElement(tag), { textContent }));
    const element = document.createElement("tr");
    element.append(...cells);
    return element;
  }

  function onPicture(event) {
    const { left, top, width, height } = get("map").getBoundingClientRect();
    return { across: (event.clientX - left) / width, down: (event.clientY - top) / height };
  }

  const advance = (by) => change({ step: (state.step + by + steps) % steps });

  function play(on) {
    clearInterval(player);
    // On a slow line the next picture is awaited, so that none is skipped.
    player = on ? setInterval(() => get("picture").complete && advance(1), 500) : null;
    get("play").textContent = on ? "Pause" : "Play";
    get("value").setAttribute("aria-live", on ? "off" : "polite");
  }

  get("play").onclick = () => play(!player);
  get("hour").oninput = (event) => {
    play(false);
    change({ step: event.target.valueAsNumber });
  };
  for (const input of document.querySelectorAll(".switch input")) {
    const quantity = data.quantities.find(({ name }) => name === input.value);
    input.onchange = () => change(input.name === "clock" ? { clock: input.value } : { quantity });
    // After a click the arrow keys should step through time, not along the switch.
    input.onclick = (event) => event.detail && input.blur();
  }
  get("map").onpointermove = get("map").onpointerleave = (event) => {
    pointer = event.type === "pointermove" && event.pointerType !== "touch" ? onPicture(event) : null;
    showPointer();
  };
  // A click's own position is cut to whole pixels, which on a phone is a degree.
  get("map").onpointerdown = (event) => (pressed = onPicture(event));
  get("map").onclick = (event) => {
    const { across, down } = pressed ?? onPicture(event);
    const exact = projection.toPlace(across, down);
    const round = exact && { lat: +exact.lat.toFixed(places), lon: +exact.lon.toFixed(places) };
    if (exact) change({ place: projection.toPicture(round) ? round : exact });
  };
  get("find").onsubmit = (event) => {
    event.preventDefault();
    const { lat, lon } = event.target.elements;
    const place = { lat: lat.valueAsNumber, lon: wrap(lon.valueAsNumber) };
    const shown = projection.toPicture(place);
    change({ place: shown && place });
    if (!shown) get("hint").textContent = `${placeText(place)} is not on this map.`;
  };
  addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!by || event.target.matches("input, textarea, select") || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    play(false);
    advance(by);
  });
  addEventListener("hashchange", () => location.hash.includes("=") && readAddress());
  addEventListener("resize", () => {
    showScale();
    showNumbers();
  });
  readAddress();
})();
