// Choosing a method, and starting, aborting and undoing a tune.
import { control, find, isNews, onSubmit } from './dom.js';
import { Field, apply } from './field.js';
import { announce, command } from './server.js';

const target = control('#tune-target');
/** @type {Field[]} */
let fields = [];

/** A setting's help begins "For METHOD:" if only some methods use it. @param {Setting} setting @param {string} method */
const isUsedBy = (setting, method) => /^For ([^:]+):/.exec(setting.help)?.[1].split(/[ ,]+/).includes(method) ?? true;

const applyOptions = async () => announce(await apply(fields.filter(field => !field.label.hidden)));

onSubmit(find('#tune-form'), applyOptions);
find('#tune').onclick = async () => await applyOptions() && command(`tune ${target.value}`);
find('#abort').onclick = () => command('abort');
find('#undo').onclick = () => command(`undo ${target.value}`);

/** @param {Setting[]} table @param {string[]} loops the first is shown, and an edit goes to all */
function build(table, loops) {
  const prefix = `${loops[0]}.tune.`;
  fields = table.filter(setting => setting.key.startsWith(prefix)).map(setting => {
    const field = new Field(setting, setting.key.slice(prefix.length));
    field.keys = loops.map(loop => `${loop}.tune.${field.name}`);
    return field;
  });
  find('#tune-options').replaceChildren(...fields.map(field => field.label));
}

/** @param {Device} device @param {Setting[]} table @param {boolean} live */
export function showTuning(device, table, live) {
  const isPair = device.status.loops.length > 1;
  if (isNews(target, isPair)) target.value = isPair ? device.settings.button : '1';
  find('#tune-target-field').hidden = !isPair;
  const loops = target.value === 'all' ? ['1', '2'] : [target.value];
  if (isNews(find('#tune-options'), loops)) build(table, loops);

  const isTuning = loops.some(loop => device.status.loops[Number(loop) - 1]?.state === 'tuning');
  fields.forEach(field => field.show(device));
  const method = fields.find(field => field.name === 'method')?.input.value ?? '';
  for (const field of fields) {
    field.label.hidden = !isUsedBy(field.setting, method);
    field.input.disabled = !live || isTuning;
  }

  const isAnyTuning = device.status.loops.some(loop => loop.state === 'tuning');
  find('#tune-apply').hidden = !fields.some(field => field.edited && !field.label.hidden);
  control('#tune').disabled ||= isTuning;
  control('#abort').disabled ||= !isAnyTuning;
  control('#undo').disabled ||= isAnyTuning || device.results.every(result => result.status === 'none');
}
