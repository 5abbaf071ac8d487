export class ApiError extends Error {
  /** @param {number} status 0 where the server did not answer. @param {{error?: string, field?: string}} body */
  constructor(status, body) {
    super(body.error ?? `HTTP ${status}`);
    this.status = status;
    this.body = body;
  }
}

/** @param {string} path @param {RequestInit} options @param {number} timeoutMs */
async function request(path, options, timeoutMs) {
  const response = await fetch(`api/v1/${path}`, {
    ...options,
    signal: AbortSignal.timeout(timeoutMs),
  }).catch(() => {
    throw new ApiError(0, { error: "the server did not answer" });
  });
  if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => ({})));
  return response;
}

/** @template T @param {string} path @param {Record<string, string | number>} [query] @returns {Promise<T>} */
export async function get(path, query = {}) {
  const search = new URLSearchParams(
    Object.entries(query).map(([name, value]) => [name, String(value)]),
  ).toString();
  return (await request(search ? `${path}?${search}` : path, {}, 8000)).json();
}

/** @param {string} path @param {object | File} body A file is sent as CSV. */
export function send(path, body) {
  const options =
    body instanceof File
      ? { headers: { "Content-Type": "text/csv" }, body }
      : { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return request(path, { method: "POST", ...options }, 120_000);
}

/** Makes a change, and has the page show it at once. @template T @param {string} path @param {object} [body] @returns {Promise<T>} */
export async function post(path, body = {}) {
  const response = await send(path, body);
  dispatchEvent(new Event("changed"));
  return response.json();
}

/** What the server last said of itself and of the user. */
export const server = {
  /** @type {State | null} */
  state: null,
  /** @type {Record<string, Field[]>} */
  forms: {},
};

export const mayOperate = () => ["operator", "administrator"].includes(server.state?.user.role ?? "");
