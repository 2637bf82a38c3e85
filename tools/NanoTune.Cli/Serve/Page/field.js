// An input that follows one of the device's settings until the user types in it. Nothing is sent before its form is submitted.
import { element, isNews, setText } from './dom.js';
import { figure } from './figures.js';
import { post } from './server.js';
import { spanOf } from './span.js';

// The firmware's way of saying that there is no upper limit.
const UNBOUNDED = 1e5;

/** Leading zeros would push the digits out of a narrow field. @param {number} value @param {number} digits */
const brief = (value, digits) => value !== 0 && Math.abs(value) < 0.001 ? value.toExponential(digits - 2) : figure(value, digits);

/** @param {Setting} setting @param {ReturnType<typeof spanOf> | null} span @param {string} unit */
function rangeOf({ min, max, canBeOff, isDistance, name }, span, unit) {
  const [low, high] = [min, max].map(end => figure(span ? (isDistance ? 0 : span.low) + span.width * end / 100 : end, 6));
  const range = max < UNBOUNDED || name === 'modbus.baud' ? `${low} to ${high} ${unit}` : min < 0 ? unit : `${low} ${unit} or more`;
  return `${range.trim()}${canBeOff ? ', or off' : ''}`;
}

export class Field {
  #value = '';
  #edited = false;
  #caption = element('span');
  /** @type {string[]} */
  #withheld = [];
  /** Whether the caption gives the values allowed, besides the unit. */
  showsRange = false;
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
    if (setting.choices) this.input = element('select');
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
    const { setting } = this;
    const isSpanEnd = setting.name.startsWith('span.');
    const span = setting.followsSpan ? spanOf(device, setting.loop - 1) : null;
    const unit = span ? setting.unit.replace('%', () => span.unit) : setting.unit;
    const detail = this.showsRange && !setting.choices ? rangeOf(setting, span, unit) : unit;
    setText(this.#caption, [this.name, detail].filter(Boolean).join(this.showsRange ? ': ' : ', '));
    const isRounded = this.digits > 0 && value !== '' && !setting.choices && !isSpanEnd && Number.isFinite(Number(value));
    const isLevel = span !== null && !setting.isDistance;
    this.#value = !isRounded ? value
      : isLevel ? String(Number(Number(value).toFixed(span.decimals + 1))) : brief(Number(value), this.digits);
    const offered = setting.choices?.filter(choice => choice === value || !this.#withheld.includes(choice));
    if (offered && isNews(this.input, offered)) {
      this.input.replaceChildren(...offered.map(choice =>
        new Option(setting.choiceLabels?.[setting.choices?.indexOf(choice) ?? 0], choice)));
      this.#mark(false);
    }

    if (!this.#edited && this.input.value !== this.#value) this.input.value = this.#value;
  }

  /** Takes choices off the list. One that the device has now still shows. @param {string[]} choices */
  withhold(choices) {
    this.#withheld = choices;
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
