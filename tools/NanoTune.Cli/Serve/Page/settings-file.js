// Importing a file of settings: it says what would change, and then sends all or none.
import { control, find, setText } from './dom.js';
import { settingsOf, textOf } from './pasted.js';
import { post, refusalIn } from './server.js';

// Several times an export.
const LARGEST_FILE = 32768;
const MOST_KEYS_NAMED = 8;
const LONGEST_QUOTE = 40;

/** @param {() => Record<string, string>} present the device's settings @param {(text: string, isRefusal?: boolean) => void} tell */
export function offerImport(present, tell) {
  const chooser = control('#settings-file');
  const question = find('#import-question');

  /** @param {File} file */
  async function consider(file) {
    const { settings, stray } = settingsOf(file.size > LARGEST_FILE ? '' : await textOf(file));
    if (stray !== null || settings.size === 0) {
      const why = stray === null ? 'holds no export of settings' : `has '${stray.slice(0, LONGEST_QUOTE)}' where KEY=VALUE should be`;
      tell(`Nothing was changed: ${file.name} ${why}.`, true);
      return;
    }

    const changed = [...settings].filter(([key, value]) => present()[key] !== value).map(([key]) => key);
    const named = changed.slice(0, MOST_KEYS_NAMED).join(', ') + (changed.length > MOST_KEYS_NAMED ? ', …' : '');
    tell(changed.length > 0 ? '' : `The device already has the settings in ${file.name}.`);
    question.hidden = changed.length === 0;
    setText(find('p', question), `${file.name} changes ${changed.length} of the settings: ${named}`);
    find('#import-confirm').focus();
    find('#import-confirm').onclick = async () => {
      question.hidden = true;
      const refusal = refusalIn(await post('command', { line: `import ${[...settings].map(pair => pair.join('=')).join(' ')}` }));
      tell(refusal ? `${refusal} Nothing was changed.` : `Imported ${file.name}.`, Boolean(refusal));
      find('#import').focus();
    };
  }

  find('#import').onclick = () => chooser.click();
  find('#import-cancel').onclick = () => {
    question.hidden = true;
    find('#import').focus();
  };
  chooser.onchange = async () => {
    question.hidden = true;
    if (chooser.files?.[0]) await consider(chooser.files[0]);
    chooser.value = '';
  };
}
