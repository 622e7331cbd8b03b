// Calls to the server.

/**
 * @template {keyof Calls} Name
 * @param {Name} name
 * @param {Calls[Name][0]} request
 * @returns {Promise<Calls[Name][1]>}
 */
export async function call(name, request) {
  const init = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  const response = await fetch(`api/${name}`, init).catch(() => {
    throw new Error("The workbench does not answer, so this may not have been saved. Start it again.");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/**
 * Returns an address at which the page can play or save a file.
 * @param {string} base64
 * @param {string} type
 */
export function objectURL(base64, type) {
  return URL.createObjectURL(new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], { type }));
}
