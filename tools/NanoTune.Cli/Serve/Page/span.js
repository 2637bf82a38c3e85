// A loop's engineering units.

/** @type {Record<string, string>} */
const SYMBOLS = { degc: '°C', degf: '°F', pa: 'Pa', kpa: 'kPa', v: 'V', ma: 'mA', ph: 'pH', m3: 'm³', 'm3/h': 'm³/h' };

/** @param {Device} device @param {number} index the loop, from 0 */
export function spanOf(device, index) {
  const low = Number(device.settings[`${index + 1}.span.low`]);
  const width = Number(device.settings[`${index + 1}.span.high`]) - low;
  const name = device.status.loops[index].unit;
  const decimals = Math.min(6, Math.max(0, Math.ceil(Math.log10(1000 / Math.abs(width))))) || 0;
  return {
    low,
    width,
    decimals,
    unit: Object.hasOwn(SYMBOLS, name) ? SYMBOLS[name] : name,
    /** To a thousandth of the span. @param {number} value */
    format: value => value.toFixed(decimals),
    /** From 0 to 1. @param {number} value */
    share: value => Math.min(1, Math.max(0, (value - low) / width)) || 0,
  };
}
