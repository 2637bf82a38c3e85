// An input that follows one of the device's settings until the user types in it. Nothing is sent before its form is submitted.
import { element, setText } from './dom.js';
import { post } from './server.js';
import { spanOf } from './span.js';

/** Leading zeros would push the digits out of a narrow field. @param {number} value @param {number} digits */
const brief = (value, digits) => value !== 0 && Math.abs(value) < 0.01 ? value.toExponential(digits - 2) : String(Number(value.toPrecision(digits)));

export class Field {
  #value = '';
  #edited = false;
  #caption = element('span');
  /** @type {HTMLInputElement | HTMLSelectElement} */
  input;

  /**
   * @param {Setting} setting
   * @param {string} name
   * @param {number} digits how many significant digits of a number to show, or 0 for all
   */
  constructor(setting, name, digits = 0) {
    this.setting = setting;
    this.name = name;
    this.digits = digits;
    /** The keys that an edit is sent to. */
    this.keys = [setting.key];
    this.input = element('input', { autocomplete: 'off', autocapitalize: 'off', spellcheck: false });
    if (setting.choices) this.input = element('select', {}, ...setting.choices.map(choice => new Option(choice)));
    this.input.name = setting.key;
    this.label = element('label', { className: 'field', title: setting.help }, this.#caption, this.input);
    this.label.addEventListener('input', () => this.#mark(this.input.value !== this.#value));
    this.label.addEventListener('keydown', event => {
      if (event.key === 'Escape' && this.#edited) {
        event.preventDefault();
        this.revert();
      }
    });
  }

  get edited() { return this.#edited; }

  /** @param {Device} device @param {string} value */
  show(device, value = device.settings[this.setting.key] ?? '') {
    const unit = this.setting.followsSpan ? spanOf(device, Number(this.setting.key[0]) - 1).unit : this.setting.unit;
    setText(this.#caption, [this.name, unit].filter(Boolean).join(', '));
    const isRounded = this.digits > 0 && value !== '' && !this.setting.choices && Number.isFinite(Number(value));
    this.#value = isRounded ? brief(Number(value), this.digits) : value;
    if (!this.#edited && this.input.value !== this.#value) this.input.value = this.#value;
  }

  revert() {
    this.input.value = this.#value;
    this.#mark(false);
  }

  /** After the device took the edit: the next state says what it made of it. */
  accept() {
    this.#mark(false);
  }

  /** @param {boolean} edited */
  #mark(edited) {
    this.#edited = edited;
    this.input.classList.toggle('edited', edited);
  }
}

/** Sends the edited fields, all or none, and gives the reply. @param {Field[]} fields */
export async function apply(fields) {
  const edited = fields.filter(field => field.edited);
  const unclear = edited.find(field => !/^\S+$/.test(field.input.value.trim()));
  if (unclear) return `err value ${unclear.setting.key} needs one value, without blanks`;
  const pairs = edited.flatMap(field => field.keys.map(key => [key, field.input.value.trim()]));
  if (pairs.length === 0) return 'ok';
  const line = pairs.length === 1 ? `set ${pairs[0].join(' ')}` : `import ${pairs.map(pair => pair.join('=')).join(' ')}`;
  const reply = await post('command', { line });
  if (reply.startsWith('ok')) edited.forEach(field => field.accept());
  return reply;
}
