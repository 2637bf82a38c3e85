// Text that was pasted or read from a file, as console lines.

const SETTINGS_ONLY = /^(\S+=\S+ ?)+$/;

/** Drops comments and the "ok" of an export's reply, and joins an import that was broken over lines. @param {string} text */
export function linesOf(text) {
  /** @type {string[]} */
  const lines = [];
  for (const written of text.split(/[\r\n]+/)) {
    const line = written.replace(/(^|\s)#.*/, '').replace(/\s+/g, ' ').replace(/ ?= ?/g, '=').trim().replace(/^ok(?= import |$) ?/i, '');
    if (!SETTINGS_ONLY.test(line)) lines.push(...line ? [line] : []);
    else if (/^import\b/i.test(lines.at(-1) ?? '')) lines[lines.length - 1] += ` ${line}`;
    else lines.push(`import ${line}`);
  }

  return lines;
}

/** The keys and values in a file of settings, or the first line that is not such. @param {string} text */
export function settingsOf(text) {
  /** @type {Map<string, string>} */
  const settings = new Map();
  for (const line of linesOf(text.toLowerCase()).filter(written => !['export', 'save'].includes(written))) {
    const pairs = line.replace(/^set (\S+) (\S+)$/, '$1=$2').replace(/^import /, '');
    if (!SETTINGS_ONLY.test(pairs)) return { settings, stray: pairs.split(' ').find(word => !SETTINGS_ONLY.test(word)) ?? line };
    for (const pair of pairs.split(' ')) settings.set(pair.slice(0, pair.indexOf('=')), pair.slice(pair.indexOf('=') + 1));
  }

  return { settings, stray: null };
}

/** Windows tools save as UTF-16, and say so in the first two bytes. @param {Blob} file */
export async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const mark = bytes[0] * 256 + bytes[1];
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(bytes);
}
