// Describes elements, and updates the page in place, so that focus, scrolling and typing survive.
// Strings only ever become text, never markup.

/** @import { Attributes, Child, Tag, View } from "../types.js" */

/** @type {WeakMap<Node, Attributes>} */
const applied = new WeakMap();

/**
 * `key` tells siblings apart, `on...` are listeners, and `style` holds CSS properties by name.
 * @param {string} name
 * @param {Attributes} attributes
 * @param {...View} children
 * @returns {Tag}
 */
export function h(name, attributes, ...children) {
  return { name, attributes, children };
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** The size of 1rem, which grows on a wall screen. */
export function rem() {
  return Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
}

/**
 * Makes `parent` hold `view`, reusing each node whose name and key are the same.
 * @param {Element} parent
 * @param {View} view
 */
export function show(parent, view) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of parent.childNodes) {
    const key = `${node.nodeName.toLowerCase()} ${applied.get(node)?.key}`;
    spare.get(key)?.push(node) ?? spare.set(key, [node]);
  }
  const nodes = flatten(view).map((child) => {
    if (typeof child === "string") return text(spare.get("#text undefined")?.shift(), child);
    const old = spare.get(`${child.name} ${child.attributes.key}`)?.shift();
    return update(old instanceof HTMLElement ? old : document.createElement(child.name), child);
  });
  for (const node of [...spare.values()].flat()) node.remove();
  let there = parent.firstChild;
  for (const node of nodes) {
    if (node === there) there = node.nextSibling;
    else parent.insertBefore(node, there);
  }
}

/**
 * @param {View} view
 * @returns {Child[]}
 */
export function flatten(view) {
  if (Array.isArray(view)) return view.flatMap(flatten);
  return view ? [view] : [];
}

/**
 * @param {ChildNode | undefined} node
 * @param {string} value
 */
function text(node, value) {
  if (node && node.nodeValue !== value) node.nodeValue = value;
  return node ?? document.createTextNode(value);
}

/**
 * @param {HTMLElement} element
 * @param {Tag} tag
 */
function update(element, { attributes, children }) {
  const before = applied.get(element) ?? {};
  for (const name of Object.keys({ ...before, ...attributes })) {
    if (attributes[name] !== before[name]) set(element, name, attributes[name]);
  }
  applied.set(element, attributes);
  show(element, children);
  // Only when the page changes it: one that is being typed or picked is left alone.
  if ("value" in element && attributes.value !== before.value) {
    if (element.value !== String(attributes.value)) element.value = String(attributes.value);
  }
  return element;
}

/**
 * @param {HTMLElement} element
 * @param {string} name
 * @param {unknown} value
 */
function set(element, name, value) {
  if (name === "key" || name === "value") return;
  if (name.startsWith("on")) {
    Reflect.set(element, name, value ?? null);
  } else if (name === "style") {
    for (const [property, setting] of Object.entries(value ?? {})) {
      element.style.setProperty(property, setting);
    }
  } else if (value || value === 0) {
    element.setAttribute(name, String(value));
  } else {
    element.removeAttribute(name);
  }
}
