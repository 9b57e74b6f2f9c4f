// Making elements. Text only ever goes in as text nodes, so a label cannot become markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child !== null && child !== false));
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function refill(node, ...children) {
  node.replaceChildren();
  return filled(node, {}, children);
}

// Unchanged text is left alone, so that it can be selected and clicked during a run.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const numeral = new Intl.NumberFormat("en-US", { maximumFractionDigits: 6 }).format;

export function counted(count, noun, plural = `${noun}s`) {
  return `${numeral(count)} ${count === 1 ? noun : plural}`;
}

export function button(label, title, onclick, attributes = {}) {
  return html("button", { type: "button", title, onclick, ...attributes }, label);
}

export function labeled(label, control, title) {
  control.setAttribute("aria-label", label);
  return html("label", { class: "kc-field", title }, html("span", {}, label), control);
}

export function menu(options, onchoice) {
  const node = html("select", { onchange: () => onchoice(node.value) });
  return refill(
    node,
    options.map(([value, text]) => html("option", { value }, text)),
  );
}

// A box whose text is sent once it is entered, and which a frame never overwrites during typing.
export function entry(attributes, onenter) {
  let typing = false;
  const node = html("input", {
    type: "text",
    spellcheck: "false",
    ...attributes,
    oninput: () => (typing = true),
    onblur: enter,
    // Inside JupyterLab, Enter causes no change event.
    onkeydown: (event) => event.key === "Enter" && enter(),
  });
  function enter() {
    if (typing) onenter(node.value);
    typing = false;
  }
  function show(value) {
    // Setting the same text again would undo the user's selection.
    if (!typing && node.value !== String(value)) node.value = value;
  }
  return { node, show };
}

// Text that is no number goes to Python as it is, which says what is wrong with it.
export function numberOrText(text) {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

// A slider that a frame never moves during a drag. `show` returns whether it took the value.
export function slider(attributes, { ondrag = () => {}, ondrop = () => {} }) {
  let dragging = false;
  const node = html("input", {
    type: "range",
    ...attributes,
    oninput: () => {
      dragging = true;
      ondrag(node.valueAsNumber);
    },
    onpointerup: () => setTimeout(() => (dragging = false)),
    onchange: () => {
      dragging = false;
      ondrop(node.valueAsNumber);
    },
  });
  function show(value) {
    if (!dragging) node.value = value;
    return !dragging;
  }
  return { node, show };
}
