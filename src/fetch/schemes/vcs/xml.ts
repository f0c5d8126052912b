const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", "#13": "\r" }));

/** Undoes the escapes that svn and repo write. */
export function unescapeXml(text: string): string {
  return text.replace(/&([#\w]+);/g, (entity, name: string) => ENTITIES.get(name) ?? entity);
}
