/** Declares each distinct constant once, however many points use it. */
export class Declarations {
  readonly code: string[] = [];
  private readonly names = new Map<string, Map<string, string>>();

  nameOf(type: string, prefix: string, definition: string): string {
    const names = this.names.get(prefix) ?? new Map<string, string>();
    this.names.set(prefix, names);
    let name = names.get(definition);
    if (name === undefined) {
      name = `${prefix}_${names.size + 1}`;
      names.set(definition, name);
      this.code.push(`const ${type} ${name} = ${definition};`);
    }
    return name;
  }

  /** A long table compiles far faster as text. */
  nameOfText(prefix: string, lines: string[]): string {
    return this.nameOf('char* const', prefix, `R"(\n${lines.join('\n')}\n)"`);
  }
}
