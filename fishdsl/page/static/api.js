// Call the server. Addresses are relative, so each carries the key.

const GONE = "fishdsl does not answer. Start `fishdsl open` again, and use its new address.";

// The response, or an Error with the server's message and status.
export async function request(name, fields = {}) {
  const options = { method: "POST", body: JSON.stringify(fields) };
  const response = await fetch(`api/${name}`, options).catch(() => {
    throw new Error(GONE);
  });
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type") === "application/json";
  const message = isJson ? (await response.json()).error : await response.text();
  throw Object.assign(new Error(message), { status: response.status });
}

export async function call(name, fields) {
  return (await request(name, fields)).json();
}
