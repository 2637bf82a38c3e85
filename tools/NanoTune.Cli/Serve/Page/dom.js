// Small helpers. Text enters the page only as text nodes, never as markup.

/** @type {(selector: string, within?: ParentNode) => HTMLElement} */
export const find = (selector, within = document) => /** @type {HTMLElement} */ (within.querySelector(selector));

/** @type {(selector: string, within?: ParentNode) => HTMLInputElement} */
export const control = (selector, within = document) => /** @type {HTMLInputElement} */ (find(selector, within));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** Leaves equal text alone, so that a selection survives and a screen reader is not told twice. @param {Element} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {Element} button @param {boolean} pressed */
export function setPressed(button, pressed) {
  button.setAttribute('aria-pressed', String(pressed));
}

/** @type {WeakMap<object, string>} */
const shown = new WeakMap();

/** Whether data differs from what was last given for this part of the page. @param {object} part @param {unknown} data */
export function isNews(part, data) {
  const text = JSON.stringify(data);
  return shown.get(part) !== text && Boolean(shown.set(part, text));
}

/** @param {HTMLElement} form @param {() => unknown} action */
export function onSubmit(form, action) {
  form.addEventListener('submit', event => {
    event.preventDefault();
    action();
  });
}

/** A colour of the present theme. @param {string} name */
export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
