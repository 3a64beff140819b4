// Builds the page from nodes. Strings only ever become text nodes or attribute values, never markup.

const SVG = 'http://www.w3.org/2000/svg';

export const byId = id => document.getElementById(id);

const present = children => children.flat(Infinity).filter(child => child || child === 0);

function setAttribute(node, name, value) {
  if (name === 'style') {
    node.style.cssText = value; // The security policy forbids the attribute, but not this.
  } else {
    node.setAttribute(name, value);
  }
}

function fill(node, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => setAttribute(node, name, value));
  node.append(...present(children));
  return node;
}

/** An element from a name such as 'td.number', optional attributes, and children. */
export function el(selector, ...rest) {
  const [tag, ...classes] = selector.split('.');
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  return fill(node, attributes, rest);
}

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);

/** Changes only what differs, so that scrolling, focus and selection survive each refresh. */
export function render(container, ...children) {
  patchChildren(container, el('div', children));
}

function patchChildren(shown, wanted) {
  const nodes = [...wanted.childNodes];
  nodes.forEach((node, i) => (shown.childNodes[i] ? patch(shown.childNodes[i], node) : shown.append(node)));
  [...shown.childNodes].slice(nodes.length).forEach(node => node.remove());
}

function patch(shown, wanted) {
  if (shown.isEqualNode(wanted)) {
    return;
  }
  if (shown.nodeName !== wanted.nodeName || shown.nodeType === Node.TEXT_NODE) {
    shown.replaceWith(wanted);
    return;
  }
  shown.getAttributeNames().filter(name => !wanted.hasAttribute(name)).forEach(name => shown.removeAttribute(name));
  [...wanted.attributes].forEach(({ name, value }) => setAttribute(shown, name, value));
  patchChildren(shown, wanted);
}

export const heading = (title, remark, ...tools) => el('header', el('h2', title), remark && el('p', remark), tools);

export const empty = text => el('p.empty', text);

export const chip = (text, tone) => el(`span.chip.${tone}`, text);

export const row = (...cells) => el('tr', cells.map(cell => (cell?.nodeName === 'TD' ? cell : el('td', [cell]))));

export const table = (kind, titles, rows) =>
  el(
    `table.${kind}`,
    titles.length > 0 && el('thead', el('tr', titles.map(title => (title.nodeName ? title : el('th', title))))),
    el('tbody', rows),
  );

/** A figure beside a bar that is filled to a share, with an optional mark at another. */
export function meter(text, share, tone, mark) {
  const at = value => `${(100 * Math.min(1, value ?? 0)).toFixed(1)}%`;
  const bar = el('span.fill', { style: `width: ${at(share)}` });
  const tick = mark != null && el('span.mark', { style: `left: ${at(mark)}` });
  return el(`span.meter.${tone}`, el('b', text), el('span.track', bar, tick));
}
