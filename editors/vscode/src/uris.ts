// The extension compares URIs as strings, so all of them must be spelled as the editor spells them.

/** A copy of a message of the server, with `respell` applied to each `uri` field. */
export function respellUris<Message>(message: Message, respell: (uri: string) => string): Message {
  const revive = (key: string, value: unknown): unknown =>
    key === "uri" && typeof value === "string" ? respell(value) : value;
  return JSON.parse(JSON.stringify(message), revive) as Message;
}

/** Whether `uri` is `entry` or lies in the folder `entry`. */
export function isWithin(uri: string, entry: string): boolean {
  return uri === entry || uri.startsWith(`${entry}/`);
}
