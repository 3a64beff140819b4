// Figures as text. One that is null has nothing to go on, and shows as a dash.

const orDash = format => (value, ...rest) => (value == null ? '–' : format(value, ...rest));

const SIGNIFICANT = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export const count = orDash(value => Math.round(value).toLocaleString('en'));
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
export const percent = orDash((share, digits = 1) => `${(100 * share).toFixed(digits)}%`);
export const fixed = orDash((value, digits = 3) => value.toFixed(digits));
export const number = orDash(value => (Math.abs(value) >= 10_000 ? COMPACT : SIGNIFICANT).format(value));
export const precise = orDash(value => value.toLocaleString('en', { maximumSignificantDigits: 6 }));
export const signed = orDash(value => (value < 0 ? '−' : '+') + number(Math.abs(value)));

export const duration = orDash(seconds => {
  if (seconds < 1) {
    return `${Math.round(seconds * 1000)} ms`;
  }
  const [size, unit] = [[86_400, 'd'], [3_600, 'h'], [60, 'min'], [1, 's']].find(([least]) => seconds >= least);
  return `${Number((seconds / size).toFixed(1))} ${unit}`;
});

/** The time of day, with the date unless it is today. */
export function clock(millis) {
  const time = new Date(millis);
  const today = time.toDateString() === new Date().toDateString();
  const date = today ? '' : `${time.toLocaleDateString('en-GB', { day: 'numeric', month: 'short' })} `;
  return date + time.toLocaleTimeString('en-GB');
}
