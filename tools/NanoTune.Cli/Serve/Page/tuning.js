// Choosing a method, and starting, aborting and undoing a tune.
import { isCascade } from './cascade.js';
import { control, find, isNews, onSubmit, setText } from './dom.js';
import { Field, apply } from './field.js';
import { announce, command } from './server.js';

// These show only under More.
const FINE_POINTS = ['tune.amplitude', 'tune.limit', 'tune.timeout', 'tune.noise'];

const target = control('#tune-target');
/** @type {Field[]} */
let fields = [];

/** A setting's help begins "For METHOD:" if only some methods use it. @param {Setting} setting @param {string} method */
const isUsedBy = (setting, method) => /^For ([^:]+):/.exec(setting.help)?.[1].split(/[ ,]+/).includes(method) ?? true;

const applyOptions = async () => announce(await apply(fields.filter(field => !field.label.hidden)));

onSubmit(find('#tune-form'), applyOptions);
find('#tune').onclick = async () => await applyOptions() && command(`tune ${target.value}`);
find('#tune-more').onclick = () => {
  find('#tune-more').ariaExpanded = String(find('#tune-more').ariaExpanded !== 'true');
  dispatchEvent(new Event('outdated'));
};
find('#abort').onclick = () => command('abort');
find('#undo').onclick = () => command(`undo ${target.value}`);

/** @param {Setting[]} table @param {string[]} loops the first is shown */
function build(table, loops) {
  const prefix = `${loops[0]}.tune.`;
  fields = table.filter(setting => setting.key.startsWith(prefix)).sort((a, b) => a.place - b.place)
    .map(setting => new Field(setting, setting.label, 4));
  find('#tune-options').replaceChildren(...fields.map(field => field.label));
}

/** @param {Device} device @param {Setting[]} table @param {boolean} live */
export function showTuning(device, table, live) {
  const isPair = device.status.loops.length > 1;
  if (isNews(target, [isPair, isCascade(device)])) target.value = isCascade(device) ? 'all' : isPair ? device.settings.button : '1';
  setText(find('#tune-both'), isCascade(device) ? 'inner, then outer' : 'both, as a pair');
  find('#tune-target-field').hidden = !isPair;
  const loops = target.value === 'all' ? ['1', '2'] : [target.value];
  if (isNews(find('#tune-options'), loops)) build(table, loops);

  const isTuning = loops.some(loop => device.status.loops[Number(loop) - 1]?.state === 'tuning');
  const asPair = loops.length > 1 && !isCascade(device);

  // An edit goes to every loop that is tuned, but not a level to a loop with other units.
  const scales = loops.map(loop => ['unit', 'span.low', 'span.high'].map(name => device.settings[`${loop}.${name}`]).join());
  for (const field of fields) {
    field.keys = loops.filter((_, place) => !field.setting.followsSpan || scales[place] === scales[0])
      .map(loop => `${loop}.${field.setting.name}`);
    field.withhold(asPair ? field.setting.singleChoices : field.setting.pairChoices);
    field.show(device);
  }

  const valueOf = (/** @type {string} */ name) => fields.find(field => field.setting.name === name)?.input.value ?? '';
  const showsAll = find('#tune-more').ariaExpanded === 'true';
  setText(find('#tune-more'), showsAll ? 'Fewer' : 'More');
  for (const field of fields) {
    const { name, key } = field.setting;
    field.label.hidden = !(key in device.settings) || !isUsedBy(field.setting, valueOf('tune.method'))
      || (name === 'tune.points' && isCascade(device))
      || (FINE_POINTS.includes(name) && !showsAll && !field.edited)
      || (['tune.low', 'tune.high'].includes(name) && !(Number(valueOf('tune.points')) > 1));
    field.input.disabled = !live || isTuning;
  }

  const isAnyTuning = device.status.loops.some(loop => loop.state === 'tuning');
  find('#tune-apply').hidden = !fields.some(field => field.edited && !field.label.hidden);
  const hasTripped = loops.some(loop => device.status.loops[Number(loop) - 1]?.state === 'fault');
  setText(find('#tune-blocked'), hasTripped ? 'A tune can start once the fault is acknowledged.'
    : device.status.stopped ? 'A tune can start after a restart.' : '');
  control('#tune').disabled ||= isTuning || hasTripped || device.status.stopped;
  control('#abort').disabled ||= !isAnyTuning;
  control('#undo').disabled ||= isAnyTuning || device.results.every(result => result.status === 'none');
}
