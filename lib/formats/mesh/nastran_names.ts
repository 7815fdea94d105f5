/** The names that pre-processors leave in a deck's comments, since Nastran itself has only numbers. */
export class NastranNames {
  readonly #properties = new Map<string, string>();
  readonly #components = new Map<string, string>();
  /** HyperMesh's lists of the elements in each component. */
  readonly #ranges: { first: number; last: number; component: string }[] = [];
  #listing?: string;
  #wrapped?: string;
  #sorted = false;

  /** Takes the comment lines in order. */
  read(comment: string): void {
    const line = (this.#wrapped ? this.#wrapped + comment.slice(1) : comment).slice(0, 200);
    // ANSA ends a comment with ~ where the next line continues it.
    this.#wrapped = /^(\$ANSA_NAME.*)~$/.exec(line)?.[1];
    if (this.#listing && /^\$ *\d[\d THRU]*$/.test(line)) return this.#readRanges(line, this.#listing);
    this.#listing = /^\$HMMOVE +(\d+)/.exec(line)?.[1];
    const component = /^\$HMNAME COMP\w* +(\d+) *"([^"]+)"/.exec(line);
    if (component) this.#components.set(component[1], component[2]);
    const property = /^\$HMNAME PROP\w* +(\d+) *"([^"]+)"/.exec(line) ??
      /^\$ Femap.* Property (\d+) : (.+)/.exec(line) ??
      /^\$ANSA_NAME(?:_COMMENT)?;(\d+);P(?:SHELL|BAR|BEAM|ROD|TUBE)L?;([^;~]+)/.exec(line);
    if (property) this.#properties.set(property[1], property[2].trim());
  }

  /** The name of a property, or of the component that shares its number. */
  ofProperty(property: string): string | undefined {
    return this.#properties.get(property) ?? this.#components.get(property);
  }

  /** The name of the HyperMesh component that lists an element. Ask only after every comment has been read. */
  ofElement(id: number): string | undefined {
    const ranges = this.#ranges;
    if (!this.#sorted) ranges.sort((a, b) => a.first - b.first);
    this.#sorted = true;
    let low = 0;
    for (let high = ranges.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (ranges[middle].first <= id) low = middle;
      else high = middle;
    }
    const range = ranges.at(low);
    return range && range.first <= id && id <= range.last ? this.#components.get(range.component) : undefined;
  }

  #readRanges(line: string, component: string): void {
    const fields = (line.slice(8).match(/.{1,8}/g) ?? []).map((field) => field.trim()).filter(Boolean);
    for (let i = 0; i < fields.length; i++) {
      const previous = this.#ranges.at(-1);
      if (fields[i] === "THRU" && previous) previous.last = Number(fields[++i]);
      else this.#ranges.push({ first: Number(fields[i]), last: Number(fields[i]), component });
    }
  }
}
