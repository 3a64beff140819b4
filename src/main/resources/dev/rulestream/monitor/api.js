// Calls to the monitor. Paths are relative, so that the page also works behind a proxy's prefix.

const PATIENCE_MS = 30_000;

async function call(path, options) {
  // Built on the origin, since fetch refuses an address that was opened with a password in it.
  const url = new URL(path, location.origin + location.pathname);
  const response = await fetch(url, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
  const answer = await response.json();
  if (!response.ok) {
    throw new Error(answer.error);
  }
  return answer;
}

export const get = path => call(path, {});

export const post = (path, body, token) =>
  call(path, { method: 'POST', body, headers: token == null ? {} : { Authorization: `Bearer ${token}` } });
